import logging
import sys

log = logging.getLogger(__name__)


def pay(card):
    if card == "stolen":
        log.error("card declined")
        return False
    log.info("paid with 0 errors")
    return True


def refund(order):
    try:
        notify_bank()
    except ConnectionError:
        log.exception("refund of order %d was not sent", order)
    return True


def export():
    print("export() is deprecated", file=sys.stderr)
    return "id,total"


def notify_bank():
    raise ConnectionError("no gateway")
