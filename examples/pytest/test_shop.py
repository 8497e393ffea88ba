import logging

import shop

log = logging.getLogger(__name__)


def test_pays():
    assert shop.pay("good")


def test_refunds():
    assert shop.refund(4711)


def test_declines():
    log.info("logcheck: expect error:declined")
    assert not shop.pay("stolen")


def test_exports():
    assert shop.export() == "id,total"
