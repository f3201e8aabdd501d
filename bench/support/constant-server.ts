// The ceiling for serving: an Express route that returns a constant, and does not read the body.
import type { AddressInfo } from 'node:net';
import express from 'express';

const server = express()
  .post('/constant', (_request, response) => void response.json({ items: [] }))
  .listen(0, '127.0.0.1', () => {
    console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
