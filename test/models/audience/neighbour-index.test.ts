import { expect, it } from 'vitest';
import { similarUsers } from '../../../models/queries/users.js';
import { reverseMatches } from '../../../models/queries/audience.js';
import { seededRandom } from '../../../common/random.js';
import { serve } from '../../support/api.js';
import { ranked } from '../../support/brute-force.js';
import { cosine, indexes, mean } from '../../support/numbers.js';
import { csv, open, ratingsCsv, train } from '../../support/trained.js';

// Users 0 to 499 share one profile; 700 more have their own. With 80 tags, PCA has work to do.
const random = seededRandom(5);
const tags = indexes(80);
const vectors = indexes(60).map(() => tags.map(() => Number((random() ** 3).toFixed(4))));
const likes = indexes(1200).map((user) =>
  user < 500 ? [0, 1] : [0, 1, 2, 3].map((part) => 15 * part + Math.floor(15 * random())),
);
const store = await train({
  'ratings.csv': ratingsCsv(likes.flatMap((own, user) => own.map((movie) => [user, movie, 5]))),
  'genome-tags.csv': csv([['tagId', 'tag'], ...tags.map((tag) => [tag, `tag ${tag}`])]),
  'genome-scores.csv': csv([
    ['movieId', 'tagId', 'relevance'],
    ...vectors.flatMap((vector, movie) => vector.map((score, tag) => [movie, tag, score])),
  ]),
});
const model = await open(store);

it('finds, once loaded, the share of the true top 10 that training measured', async () => {
  const profiles = likes.map((own) => tags.map((tag) => mean(own.map((m) => vectors[m][tag]))));
  const recalls: number[] = [];
  for (let user = 0; user < likes.length; user += 12) {
    const scores = profiles.map((profile) => cosine(profile, profiles[user]));
    const [, tenth] = ranked([...scores.entries()].filter(([other]) => other !== user))[9];
    const found = await similarUsers(model, user, 10);
    recalls.push(found.filter(({ userId }) => scores[Number(userId)] >= tenth).length / 10);
  }
  expect(mean(recalls)).toBeGreaterThanOrEqual(0.95);
  expect(Math.abs(mean(recalls) - model.manifest.quality.userIndexRecall)).toBeLessThan(0.02);
});

it('gives one of 500 identical profiles the others, by id', async () => {
  const found = await similarUsers(model, 3, 499);
  expect(found.map(({ userId }) => userId)).toEqual(indexes(500).filter((user) => user !== 3));
});

it('streams an audience of over a thousand whole', async () => {
  const { http } = await serve(store);
  const { users } = await reverseMatches(model, { movieId: 0, offset: 0, limit: 10_000 });
  const { body } = await http
    .post('/reverse-nn')
    .accept('application/x-ndjson')
    .responseType('blob')
    .send({ movieId: 0 });
  const lines = String(body).trimEnd().split('\n');
  expect(lines).toHaveLength(1200);
  expect(lines.map((line) => JSON.parse(line))).toEqual([...users]);
});
