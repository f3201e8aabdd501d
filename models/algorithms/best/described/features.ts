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
          const cosines = likeness?.of(events, movies, aspect, span) ?? [];
          for (let j = 0; j < cosines.length; j++)
            out[j] = Math.sign(cosines[j]) * Math.sqrt(Math.abs(cosines[j]));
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
];
