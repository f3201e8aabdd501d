import { log1pInPlace } from '../../../../kernels/index.js';
import type { Feature, ModelContext } from '../feature.js';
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
/** The age of a movie without a year, which is about eleven years. */
const USUAL_YEARS = Math.expm1(2.5);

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
          if (likeness) out.set(likeness.rootsOf(events, movies, aspect, span));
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
    prepare(model) {
      const write = releaseAges(model);
      return (out, { day }, movies) => write(out, day, movies);
    },
  },
  {
    name: 'history release age',
    meaning: 'The mean release age of the latest movies, which tells who follows what is new',
    needsDescriptions: true,
    prepare(model) {
      const [write, ages] = [releaseAges(model), new Float32Array(LATEST_MOVIES)];
      return (out, { day, events }) => {
        const latest = events.movies.subarray(0, LATEST_MOVIES);
        write(ages.fill(0), day, latest);
        out.fill(ages.reduce((sum, age) => sum + age) / latest.length);
      };
    },
  },
];

function releaseAges({
  catalogue,
  trend,
}: ModelContext): (out: Float32Array, day: number, movies: Uint32Array) => void {
  if (!trend) return () => undefined;
  const years = Uint16Array.from(catalogue.trained.columns.year, (year) => year ?? 0);
  return (out, day, movies) => {
    const today = 1970 + day / 365.25 - 0.5;
    for (let j = 0; j < movies.length; j++)
      out[j] = years[movies[j]] ? Math.abs(today - years[movies[j]]) : USUAL_YEARS;
    log1pInPlace(out);
  };
}
