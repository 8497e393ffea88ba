import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, test } from 'node:test';
import { server } from './server.mjs';

await once(server.listen(0, '127.0.0.1'), 'listening');
const origin = `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}`;
after(() => server.close().closeAllConnections());

test('lists the products', async () => {
  assert.equal((await fetch(`${origin}/products`)).status, 200);
});

test('takes an order', async () => {
  assert.equal((await fetch(`${origin}/orders`, { method: 'POST' })).status, 201);
});
