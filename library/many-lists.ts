import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { usableMemory } from '../common/memory.js';
import { packagePath } from '../common/package-path.js';
import type { Id } from '../models/ids.js';
import type { Model } from '../models/model.js';
import type { PersonQuery } from '../models/queries/person.js';
import { rankedPage } from '../models/queries/recommend.js';
import { isMappable } from '../models/store/checked-files.js';
import { ModelStore } from '../models/store/model-store.js';
import type { Picks } from '../offline/reports/output/picks.js';
import type { LogChoice } from '../services/ratings/store-log.js';
import type { Limits } from '../models/events/viewer-limits.js';

const PEOPLE_PER_TURN = 400;
/** For fewer, a thread would take longer to load the model than to help. */
const LEAST_PEOPLE_PER_THREAD = 1000;
/** About what a thread needs beside the model's files. */
const OWN_BYTES = 2 ** 28;

/** What all the lists have in common. */
export type ListsRequest = Limits & { readonly n: number };

export interface ListsOrder {
  readonly store: string;
  readonly version: string;
  readonly ratingsLog: LogChoice;
  readonly request: ListsRequest;
}

export interface PersonalPicks extends Picks {
  /** Those who got the popular list. */
  readonly strangers: readonly (Id | null)[];
}

export async function listsFor(
  model: Model,
  people: readonly PersonQuery[],
  request: ListsRequest,
): Promise<PersonalPicks> {
  const { catalogue } = model;
  const userIds = people.map(({ userId }) => userId ?? null);
  const [lengths, scores]: number[][] = [[], []];
  const movieIds: Id[] = [];
  const titles = new Map<Id, string | null>();
  const strangers: (Id | null)[] = [];
  for (const person of people) {
    const { page, isPersonal } = await rankedPage(model, {
      ...request,
      offset: 0,
      ...person,
    });
    lengths.push(page.length);
    if (!isPersonal) strangers.push(person.userId ?? null);
    for (const { index, score } of page) {
      const id = catalogue.ids.idAt(index);
      if (!titles.has(id)) titles.set(id, catalogue.detail(index, 'title'));
      movieIds.push(id);
      scores.push(score);
    }
  }
  return { userIds, lengths, movieIds, scores, titles, strangers };
}

/** Where the files cannot be mapped, each thread holds a whole copy of the model. */
async function threadsThatFit(
  { manifest }: Model,
  { store, version }: ListsOrder,
): Promise<number> {
  const isShared = await new ModelStore(store).withVersion(version, isMappable);
  const bytes = Object.values(manifest.files).reduce((sum, file) => sum + file.bytes, 0);
  return Math.floor(usableMemory() / (OWN_BYTES + (isShared ? 0 : bytes)));
}

/** Everyone's list, in order. Threads share the work, and the one mapped copy of the model. */
export async function* manyLists(
  model: Model,
  people: readonly PersonQuery[],
  order: ListsOrder,
  threads: number,
): AsyncGenerator<PersonalPicks> {
  const turns = Math.ceil(people.length / PEOPLE_PER_TURN);
  const peopleOf = (turn: number): PersonQuery[] =>
    people.slice(turn * PEOPLE_PER_TURN, (turn + 1) * PEOPLE_PER_TURN);
  const useful = Math.min(threads, Math.floor(people.length / LEAST_PEOPLE_PER_THREAD));
  const count = useful < 2 ? useful : Math.min(useful, await threadsThatFit(model, order));
  if (count < 2) {
    for (let turn = 0; turn < turns; turn++)
      yield await listsFor(model, peopleOf(turn), order.request);
    return;
  }
  const workers = Array.from({ length: count }, () => {
    const worker = new Worker(packagePath('dist/library/lists-worker.js'), {
      workerData: order,
      execArgv: [],
    });
    return {
      worker,
      answers: on(worker, 'message'),
      ended: new Promise((resolve) => worker.once('exit', resolve)),
    };
  });
  try {
    // Each thread has a few turns waiting, so that it is never idle while this one writes.
    for (let turn = 0, sent = 0; turn < turns; turn++) {
      for (; sent < Math.min(turns, turn + 8 * count); sent++)
        workers[sent % count].worker.postMessage(peopleOf(sent));
      const { value } = (await workers[turn % count].answers.next()) as {
        value: [PersonalPicks];
      };
      yield value[0];
    }
  } finally {
    for (const { worker } of workers) worker.postMessage(null);
    await Promise.all(workers.map(({ ended }) => ended));
  }
}
