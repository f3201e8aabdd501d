import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import express from 'express';
import { afterAll, expect, it } from 'vitest';
import { HttpServer } from '../../../services/runtime/http-server.js';

const server = await HttpServer.listen('127.0.0.1', 0, {
  stalledSeconds: 1,
  keepAliveSeconds: 610,
});
server.handle(
  express().use((request, response) => {
    request.resume().on('end', () => setTimeout(() => response.end('done'), 2200));
  }),
);
afterAll(() => server.close());

it.concurrent(
  'does not take long work for a stalled client, and keeps the connection as long as it is told',
  async () => {
    const response = await fetch(server.url);
    expect([await response.text(), response.headers.get('keep-alive')]).toEqual([
      'done',
      'timeout=610',
    ]);
  },
);

it.concurrent('cuts a client that stalls in its body', async () => {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  await once(socket, 'connect');
  socket.write('POST / HTTP/1.1\r\nHost: usher\r\nContent-Length: 9\r\n\r\nhalf');
  expect(await text(socket)).toBe('');
});
