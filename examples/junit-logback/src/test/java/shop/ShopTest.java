package shop;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import org.junit.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

public class ShopTest {
    private static final Logger log = LoggerFactory.getLogger(ShopTest.class);
    private final Shop shop = new Shop();

    @Test
    public void pays() {
        assertTrue(shop.pay("good"));
    }

    @Test
    public void refunds() {
        assertTrue(shop.refund(4711));
    }

    @Test
    public void declines() {
        log.info("logcheck: expect error:declined");
        assertFalse(shop.pay("stolen"));
    }

    @Test
    public void exports() {
        assertEquals("id,total", shop.export());
    }
}
