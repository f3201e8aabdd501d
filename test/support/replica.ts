import { once } from 'node:events';
import supertest from 'supertest';
import { expect } from 'vitest';
import { createApp } from '../../library/index.js';

type Id = string | number;

/** The whole app over a store and a log, in this process. Each call expects to succeed, but for `http`. */
export async function replicaOf(model: string, ratingsLog?: string | false) {
  const app = await createApp({ model, ratingsLog, allowOpenWrites: true, logLevel: 'silent' });
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const http = supertest(server);
  const bodyOf = ({ status, text, body }: supertest.Response, wanted = 200) => {
    expect(status, text).toBe(wanted);
    return body;
  };
  const post = async (path: string, body: object) => bodyOf(await http.post(path).send(body));
  return {
    http,
    post,
    get: async (path: string) => bodyOf(await http.get(path)),
    status: async (path: string) => (await http.get(path)).status,
    remove: async (path: string) => void bodyOf(await http.delete(path), 204),
    send: (...events: (readonly [Id, Id, string, number?])[]) =>
      post('/events', {
        events: events.map(([userId, movieId, type, value]) => ({ userId, movieId, type, value })),
      }),
    put: (...movies: object[]) => post('/movies', { movies }),
    list: async (query: object): Promise<Id[]> => moviesOf(await post('/recommend', query)),
    /** A write is answered once the replica shows the whole log. */
    catchUp: () => post('/events', { events: [] }),
    async close() {
      server.close().closeAllConnections();
      await app.close();
    },
  };
}

export type Replica = Awaited<ReturnType<typeof replicaOf>>;

export const moviesOf = ({ items }: { items: { movieId: Id }[] }) =>
  items.map(({ movieId }) => movieId);
export const usersOf = ({ users }: { users: { userId: Id }[] }) =>
  users.map(({ userId }) => userId);
