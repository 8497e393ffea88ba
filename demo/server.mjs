// A small shop with a bug: it cannot send receipts, and swallows the error.
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import pino from 'pino';

const file = fileURLToPath(new URL('logs/shop.log', import.meta.url));
const log = pino({ base: null }, pino.destination({ dest: file, mkdir: true, sync: true }));

/** @param {{ id: number, customer?: { email: string } }} order */
function sendReceipt(order) {
  if (!order.customer) throw new TypeError('the order has no customer');
  log.info(`receipt sent to ${order.customer.email}`);
}

export const server = createServer((request, response) => {
  if (request.method === 'POST') {
    const order = { id: 1000 + Math.floor(Math.random() * 9000) };
    try {
      sendReceipt(order);
    } catch (err) {
      log.error({ err }, `no receipt for order ${order.id}`);
    }
    response.statusCode = 201;
  }
  log.info(`${request.method} ${request.url} ${response.statusCode}`);
  response.end();
});
