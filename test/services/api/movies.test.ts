import { describe, expect, it } from 'vitest';
import { UNLISTED } from '../../../models/catalogue/movie-fields.js';
import type { Id } from '../../../models/ids.js';
import { apiOf, expectProblem, serve } from '../../support/api.js';
import { BruteForce, expectBest, jaccard, only, ranked } from '../../support/brute-force.js';
import { files, MOVIE, movieIds, movies, ratings, TAGS, vectors } from '../../support/cinema.js';
import { cosine } from '../../support/numbers.js';
import { open, train } from '../../support/trained.js';

const model = await open(await train(files));
const api = await apiOf(model);
const truth = new BruteForce(ratings, vectors);

describe('GET /movies/{id}', () => {
  it('describes a movie', async () => {
    const strongest = ranked(vectors.get(1)!.entries()).slice(0, 10);
    expect(await api.get('/movies/1')).toEqual({
      ...UNLISTED,
      tags: undefined,
      ...movies[0],
      avgRating: truth.averageOf(1),
      ratings: truth.ratingsOf(1).length,
      topTags: strongest.map(([tag, relevance]) => ({ tag: TAGS[Number(tag)], relevance })),
      imdbId: '0000123',
      tmdbId: 456,
      labels: [],
      available: true,
    });
  });

  it('serves a movie with no rating', async () => {
    const expected = { avgRating: 0, ratings: 0, topTags: [], imdbId: null, tmdbId: null };
    expect(await api.get(`/movies/${MOVIE.western}`)).toMatchObject(expected);
  });

  it('serves a rated movie that the movies file lacks', async () => {
    const expected = { title: null, genres: [], avgRating: truth.averageOf(MOVIE.unlisted) };
    expect(await api.get(`/movies/${MOVIE.unlisted}`)).toMatchObject(expected);
  });

  it.each(['/movies/12345', '/movies/01', '/movies/12345/similar'])('has no %s', async (path) => {
    expectProblem(await api.http.get(path), 404, 'movieId');
  });
});

describe('GET /movies/{id}/similar', () => {
  const { stride, vectors: movieFactors } = model.parts.contents.ranker.lowRank;
  const factorsOf = (id: number) =>
    movieFactors.subarray(movieIds.indexOf(id) * stride).subarray(0, stride);
  const likeness = {
    tags: (id: number) => truth.moviesLike(vectors.get(id)!),
    ratings: (id: number) =>
      new Map(movieIds.map((other) => [other, cosine(factorsOf(id), factorsOf(other))])),
    keywords: (id: number) =>
      only(
        new Map(movies.map((m) => [m.movieId, jaccard(m.genres, movies[id - 1].genres)])),
        (_, score) => score > 0,
      ),
  };

  it.each(['tags', 'ratings', 'keywords'] as const)('goes by %s', async (by) => {
    for (const id of [1, MOVIE.twin]) {
      const expected = only(likeness[by](id), (other, score) => other !== id && !isNaN(score));
      for (const n of [5, 1000]) {
        const { items } = await api.get(`/movies/${id}/similar?by=${by}&n=${n}`);
        const scores = items.map((m: { movieId: Id; similarity: number }) => [
          m.movieId,
          m.similarity,
        ]);
        expectBest(scores, expected, n);
      }
    }
  });

  it('needs a tag vector only when asked to go by tags', async () => {
    const path = `/movies/${MOVIE.withoutVector}/similar`;
    expectProblem(await api.http.get(`${path}?by=tags`), 422, 'movieId');
    expect((await api.get(path)).items).toHaveLength(10);
  });
});

describe('GET /movies?q=', async () => {
  const { get } = await serve(
    await train({
      'ratings.csv': 'userId,movieId,rating\n1,1,4\n2,1,4\n1,2,4\n',
      'movies.csv': [
        'movieId,title,genres',
        '1,"Lattice Reloaded, The (2003)",Action',
        '2,"Lattice, The (1999)",Action',
        '3,Émilie à Noël (2001),Comedy',
        "4,O'Brien's <b>Luck</b> (1950),Drama",
      ].join('\n'),
    }),
  );

  it.each([
    ['The Lattice', [2, 1]],
    ['lattice, the', [2, 1]],
    ['LATTICE RELOADED', [1]],
    ['emilie a noel', [3]],
    ['Émi', [3]],
    ['o’brien', [4]],
    ['nothing', []],
    ['.*', []],
  ])('finds %j', async (q, expected) => {
    const { items } = await get(`/movies?q=${encodeURIComponent(q)}`);
    expect(items).toMatchObject(expected.map((movieId) => ({ movieId })));
  });
});
