import type { Feature } from '../feature.js';
import type { Span } from './history-likeness.js';

const BOTH = ['whole', 'recent'] as const;
const COMPARED = [
  ['meaning', BOTH],
  ['words', BOTH],
  ['opening', BOTH],
  ['genres', BOTH],
  ['tags', BOTH],
  ['cast', BOTH],
  ['directors', ['whole']],
  ['languages', ['whole']],
] as const;
const SPAN_NAMES: Record<Span, string> = { whole: 'the history', recent: 'the latest events' };
const LATEST_MOVIES = 30;
/** For a movie without a year: that of one about eleven years old. */
const USUAL_RELEASE_AGE = 2.5;

/** A model has these only if its catalogue has descriptions or people. */
export const DESCRIBED_FEATURES: readonly Feature[] = [
  ...COMPARED.flatMap(([aspect, spans]) =>
    spans.map((span): Feature => ({
      name: `${aspect} like ${SPAN_NAMES[span]}`,
      meaning: `The signed square root of the movie's mean cosine with ${SPAN_NAMES[span]}, by ${aspect}`,
      needsDescriptions: true,
      prepare:
        ({ likeness }) =>
        (out, { events }, movies) => {
          if (likeness) writeSignedRoots(likeness.of(events, movies, aspect, span), out);
        },
    })),
  ),
  {
    name: 'prominence',
    meaning: 'How far its keywords, its length and its cast mark the movie as a major one',
    needsDescriptions: true,
    prepare:
      ({ likeness }) =>
      (out, _, movies) => {
        for (let j = 0; likeness && j < movies.length; j++)
          out[j] = likeness.space.prominence.of(movies[j]);
      },
  },
  {
    name: 'release age',
    meaning: "The logarithm of the years between the movie's release and the list",
    needsDescriptions: true,
    prepare:
      ({ catalogue, trend }) =>
      (out, { day }, movies) => {
        for (let j = 0; trend && j < movies.length; j++)
          out[j] = releaseAge(catalogue.trained.columns.year[movies[j]], day);
      },
  },
  {
    name: 'history release age',
    meaning: 'The mean release age of the latest movies, which tells who follows what is new',
    needsDescriptions: true,
    prepare:
      ({ catalogue, trend }) =>
      (out, { day, events }) => {
        if (!trend) return;
        const latest = events.movies.subarray(0, LATEST_MOVIES);
        let sum = 0;
        for (const movie of latest) sum += releaseAge(catalogue.trained.columns.year[movie], day);
        out.fill(sum / latest.length);
      },
  },
];

function writeSignedRoots(values: Float32Array, out: Float32Array): void {
  // A quotient gives the sign without a branch, which would often be mispredicted.
  for (let j = 0; j < values.length; j++)
    out[j] = values[j] / Math.sqrt(Math.abs(values[j]) + 1e-300);
}

function releaseAge(year: number | null, day: number): number {
  return year ? Math.log1p(Math.abs(1970 + day / 365.25 - year - 0.5)) : USUAL_RELEASE_AGE;
}
