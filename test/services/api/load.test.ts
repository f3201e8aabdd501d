import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import express from 'express';
import { expect, it, onTestFinished, vi } from 'vitest';
import { usableMemory } from '../../../common/memory.js';
import { answerSender } from '../../../services/api/send.js';
import { HttpServer } from '../../../services/runtime/http-server.js';
import { apiOf, expectProblem } from '../../support/api.js';
import { files } from '../../support/cinema.js';
import { SOON } from '../../support/client.js';
import { indexes } from '../../support/numbers.js';
import { open, train } from '../../support/trained.js';

const model = await open(await train(files));
const GROUP = { userIds: indexes(20).map((user) => user + 1), explain: true };
const LARGE = { requests: indexes(1000).map(() => GROUP) };

/** Counts the lists that are made, which is the work that a query does. */
function watchLists() {
  const { mock, mockRestore } = vi.spyOn(model.scorers, 'recommend');
  onTestFinished(mockRestore);
  return () => mock.calls.length;
}

it('lets a small query pass two large ones, and stops those when their clients go', async () => {
  const { http, post } = await apiOf(model);
  const lists = watchLists();
  const large = indexes(2).map(() => http.post('/recommend/batch').send(LARGE));
  for (const request of large) request.end(() => undefined);
  await expect.poll(lists, { ...SOON, interval: 1 }).toBeGreaterThan(50);
  expect((await post('/recommend', { userId: 1, explain: true })).items).toHaveLength(10);
  for (const request of large) request.abort();
  await expect
    .poll(async () => (await http.get('/metrics')).text, SOON)
    .toMatch(/_count\{route="\/recommend\/batch",method="POST",status="499"\} 2/);
  const made = lists();
  for (let turn = 0; turn < 20; turn++) await setImmediate();
  expect(lists()).toBe(made);
  expect(made).toBeLessThan(20_000);
});

it('ends a query at its deadline', async () => {
  const { http } = await apiOf(model, { querySeconds: 0.05 });
  const lists = watchLists();
  const answer = await http.post('/recommend/batch').send(LARGE);
  expectProblem(answer, 503);
  expect(answer.body.detail).toContain('took over 0.05 s');
  expect(lists()).toBeLessThan(20_000);
});

it('refuses large answers while others are unread, and cuts those off', async () => {
  const server = await HttpServer.listen('127.0.0.1', 0, { stalledSeconds: 1 });
  const [send, large] = [answerSender(30e6), 'x'.repeat(20e6)];
  server.handle(
    express().use(async (request, response) => {
      if (!(await send(response, request.path === '/large' ? large : 'small')))
        response.sendStatus(503);
    }),
  );
  const stalled: Socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  onTestFinished(async () => void (stalled.destroy(), await server.close()));
  stalled.write('GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n');
  await once(stalled, 'readable');
  const read = async (path: string) => (await (await fetch(server.url + path)).text()).length;
  expect([await read('/large'), await read('/')]).toEqual(['Service Unavailable'.length, 7]);
  await expect.poll(() => read('/large'), { ...SOON, interval: 300 }).toBe(large.length + 2);
});

it("takes a container's limit for the memory that is left", () => {
  const limit = process.memoryUsage.rss() + 2 ** 20;
  onTestFinished(vi.spyOn(process, 'constrainedMemory').mockReturnValue(limit).mockRestore);
  expect(usableMemory()).toBeLessThan(2 ** 21);
});
