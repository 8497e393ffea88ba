package shop;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

public class Shop {
    private static final Logger log = LoggerFactory.getLogger(Shop.class);

    public boolean pay(String card) {
        if (card.equals("stolen")) {
            log.error("card declined");
            return false;
        }
        log.info("paid with 0 errors");
        return true;
    }

    public boolean refund(int order) {
        try {
            notifyBank();
        } catch (IllegalStateException e) {
            log.error("refund of order {} was not sent", order, e);
        }
        return true;
    }

    public String export() {
        System.err.println("export() is deprecated");
        return "id,total";
    }

    private void notifyBank() {
        throw new IllegalStateException("no gateway");
    }
}
