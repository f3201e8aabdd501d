import { Matrix, solve } from 'ml-matrix';
import type { TrainedRanker } from '../../models/algorithms/best/part.js';
import type { Model } from '../../models/model.js';
import type { Rating } from '../../models/ratings/ratings.js';
import type { Scores } from './brute-force.js';
import { dot, indexes, mean, sum } from './numbers.js';

// The ranker's constants that its part does not store.
const DISLIKE = 0.25;
const SCALE = 50;
const PRIOR_RATINGS = 10;

const DAY = 86_400;
const WEIGHTINGS = indexes(4);

interface Event {
  readonly movie: number;
  readonly pull: number;
  readonly eventWeights: number[];
}

/** A score for each movie. */
type Column = number[];

const rowOf = (values: Float32Array, width: number, at: number) => [
  ...values.subarray(at * width, (at + 1) * width),
];

/**
 * The scores of `best`, computed plainly in float64 from the stored parts. The model must have times,
 * every source and a scale of 1 to 5; a catalogue so small that every movie is a candidate; and a
 * rank so low that the fold-in's few steps are exact.
 */
export function plainRanker(model: Model, history: readonly Rating[], now: number): Scores {
  const { ranker, ratings } = model.parts.contents;
  const { decayRates, channels, lowRank, content, counts } = ranker as TrainedRanker;
  const latestFirst = history.toSorted((a, b) => b.timestamp - a.timestamp);
  const events = latestFirst.map(({ movieId, rating }, age): Event => {
    const pull = Math.min((rating - 1) / 2, 1);
    const strength = pull < 0.25 ? DISLIKE * (4 * pull - 1) : pull;
    const eventWeights = decayRates!.map((decay) => strength * decay ** age);
    return { movie: ratings.movieIds.indexOf(movieId), pull, eventWeights };
  });
  const unseen = indexes(counts.length).filter((movie) => events.every((e) => e.movie !== movie));
  const greatest = (column: Column) => Math.max(...unseen.map((movie) => Math.abs(column[movie])));

  const sums = new Map<string, Column[]>();
  for (const { name, table, hopFrom, depth } of channels) {
    const from = hopFrom ? bestOfFirstHop(sums.get(hopFrom)!, unseen, greatest) : events;
    sums.set(name, addRows(ranker, table, from.slice(0, depth)));
  }
  const totals = counts.map(() => 0);
  for (const { name, pickWeights } of channels) {
    sums.get(name)!.forEach((column, weighting) => {
      const length = Math.hypot(...unseen.map((movie) => column[movie])) + 1e-9;
      for (const movie of unseen)
        totals[movie] += (pickWeights[weighting] * column[movie]) / length;
    });
  }

  const products = ({ vectors, stride }: Embedding, query: number[]) =>
    indexes(counts.length).map((movie) => dot(query, rowOf(vectors, stride, movie)));
  const scaled = [
    ...[...sums.values()].flat(),
    ...WEIGHTINGS.map((weighting) =>
      products(
        lowRank!,
        weighting ? project(lowRank!, events, weighting) : foldIn(lowRank!, events),
      ),
    ),
  ];
  const columns = [
    ...scaled,
    ...WEIGHTINGS.map((l) => products(content!, project(content!, events, l))),
  ];
  const maxima = columns.map(greatest);
  const padding = Array<number>(-columns.length & 15).fill(0);
  const featuresOf = features(model, events, latestFirst[0].timestamp, now);

  const odds = unseen.map((movie) => {
    const shares = columns.map((column, k) => column[movie] / (maxima[k] + 1e-6));
    const logarithms = columns.map((column, k) => {
      const score = column[movie] * (k < scaled.length ? SCALE : 1);
      return Math.sign(score) * Math.log1p(Math.abs(score));
    });
    const values: Record<string, number> = featuresOf(movie, totals[movie]);
    const inputs = [shares, padding, logarithms, padding].flat();
    let logit = 0;
    for (const { name, weight } of ranker.features) {
      if (weight === undefined) inputs.push(values[name]);
      else logit += weight * values[name];
    }
    return Math.exp(logit + blendScore(ranker.blend, inputs));
  });
  return new Map(unseen.map((movie, at) => [ratings.movieIds[movie], odds[at] / sum(odds)]));
}

function addRows(
  { tables: { names, offsets, columns, weights }, counts }: TrainedRanker,
  table: string,
  from: Omit<Event, 'pull'>[],
): Column[] {
  return WEIGHTINGS.map((weighting) => {
    const column = Array.from(counts, () => 0);
    for (const { movie, eventWeights: own } of from) {
      const row = names.indexOf(table) * counts.length + movie;
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        column[columns[at]] += own[weighting] * weights[at];
      }
    }
    return column;
  });
}

function bestOfFirstHop(first: Column[], unseen: number[], greatest: (column: Column) => number) {
  const shares = first.map((column) => 1 / (greatest(column) + 1e-9));
  return unseen
    .map((movie) => ({ movie, eventWeights: first.map((column) => column[movie]) }))
    .filter(({ eventWeights }) => dot(eventWeights, shares) > 0)
    .sort((a, b) => dot(b.eventWeights, shares) - dot(a.eventWeights, shares));
}

type Embedding = NonNullable<TrainedRanker['content']>;

function project({ vectors, stride, transform }: Embedding, events: Event[], weighting: number) {
  const weights = events.map(({ eventWeights }) => eventWeights[weighting]);
  return Matrix.rowVector(weights)
    .mmul(new Matrix(events.map(({ movie }) => rowOf(vectors, stride, movie))))
    .div(sum(weights.map(Math.abs)) + 1e-9)
    .mmul(Matrix.from1DArray(stride, stride, transform))
    .to1DArray();
}

function foldIn(lowRank: NonNullable<TrainedRanker['lowRank']>, events: Event[]) {
  const { vectors, stride, gram, objective } = lowRank;
  const penalty = objective.penalty * events.length ** objective.penaltyExponent;
  const left = Matrix.from1DArray(stride, stride, gram).add(Matrix.eye(stride).mul(penalty));
  const right = Matrix.zeros(stride, 1);
  for (const { movie, pull } of events) {
    const vector = Matrix.columnVector(rowOf(vectors, stride, movie));
    left.add(vector.mmul(vector.transpose()).mul(objective.alpha * pull));
    right.add(vector.mul((1 + objective.alpha) * pull));
  }
  return solve(left, right).to1DArray();
}

function features({ parts, catalogue: live }: Model, events: Event[], latest: number, now: number) {
  const { ranker, ratings, catalogue, trend } = parts.contents;
  const popularity = (movie: number) => Math.log1p(ranker.counts[movie]);
  const usualPopularity = mean(events.map(({ movie }) => popularity(movie)));
  const dated = events.filter(
    ({ movie, eventWeights }) => eventWeights[1] > 0 && catalogue.columns.year[movie],
  );
  const usualYear =
    sum(dated.map(({ movie, eventWeights }) => eventWeights[1] * catalogue.columns.year[movie])) /
    sum(dated.map(({ eventWeights }) => eventWeights[1]));
  const day = Math.min(Math.floor(now / DAY), trend.lastDay);
  const allGenres = [...new Set(live.genreSets.flatMap((genres) => [...genres]))];
  const genresOf = (movie: number) => {
    const own = live.genresOf(movie);
    return allGenres.map((genre) => (own.has(genre) ? own.size ** -0.5 : 0));
  };
  const taste = allGenres.map((_, at) =>
    sum(events.map(({ movie, eventWeights }) => eventWeights[0] * genresOf(movie)[at])),
  );
  return (movie: number, total: number) => {
    const cosine = dot(taste, genresOf(movie)) / Math.hypot(...taste) || 0;
    const [count, year] = [ratings.movieCounts[movie], catalogue.columns.year[movie]];
    const age = trend.firstDays[movie] ? day - trend.firstDays[movie] : 0;
    return {
      bias: 1,
      'source total': total,
      'log popularity': popularity(movie),
      'popularity gap': Math.abs(popularity(movie) - usualPopularity),
      'mean rating':
        (ratings.movieSums[movie] - count * ratings.mean) / (count + PRIOR_RATINGS) / 4,
      'year gap': year ? Math.abs(year - usualYear) ** 0.5 : 0,
      age: Math.sign(age) * Math.abs(age) ** 0.25,
      'trend over 10 days': Math.log1p(trend.counts[3 * movie]),
      'trend over 60 days': Math.log1p(trend.counts[3 * movie + 1]),
      'trend over 365 days': Math.log1p(trend.counts[3 * movie + 2]),
      'history length': Math.log(events.length),
      'history popularity': usualPopularity,
      'latest popularity': popularity(events[0].movie),
      'in a visit': Number(now - latest <= 3600),
      'idle days': Math.log1p(Math.min(Math.floor((now - latest) / DAY), 365)),
      'trend lead': Math.log1p(trend.lastDay - day),
      'short-history genres': (Math.max(12 - events.length, 0) / 11) * cosine * Math.abs(cosine),
    };
  };
}

function blendScore({ width, hidden, weights }: TrainedRanker['blend'], inputs: number[]) {
  const units = indexes(hidden).map((unit) =>
    Math.max(sum(inputs.map((input, k) => input * weights[k * hidden + unit])), 0),
  );
  return dot([...units, ...inputs], weights.subarray(width * hidden));
}
