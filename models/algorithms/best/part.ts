import { z } from 'zod';
import { WEIGHTINGS } from '../../../kernels/index.js';
import { objectiveSchema } from '../../factors/row-equations.js';
import { f32, f64, packed, part, type StoredOf, u32 } from '../../store/part.js';

const perWeighting = z.array(z.number()).length(WEIGHTINGS);
const embedding = z.object({ stride: z.int(), vectors: f32, transform: f32 });

/** The dimensions of a content vector: these genres, bins around these years, and these directions of the tag space. */
const recipe = z.object({ genres: z.array(z.string()), years: z.array(z.number()), basis: f32 });

/** A sum of rows of a table. One with `hopFrom` starts from that channel's best movies, and not from the history. */
const channel = z.object({
  name: z.string(),
  table: z.string(),
  hopFrom: z.string().optional(),
  /** How many rows it adds up: of the latest events, or of the first hop's best movies. */
  depth: z.int(),
  /** The weight of each of its scores in the total by which candidates are picked. */
  pickWeights: perWeighting,
});

/** The weights that turn a movie's terms and its other inputs into factors of `lowRank`. */
const factorRidge = z.object({
  stride: z.int(),
  /** Ascending, with a row of `termWeights` for each. */
  terms: u32,
  termWeights: f32,
  /** A row for each factor. */
  denseWeights: f32,
  meaningScale: z.number(),
  /** The root mean square of the factors that it gives. */
  usualSize: z.number(),
});

const sources = z.object({
  /** In each weighting, an event counts this many times as much as the next. Null where the data has no order. */
  decayRates: perWeighting.nullable(),
  channels: z.array(channel),
  /** For each name, a row of related movies per movie. */
  tables: packed.extend({ names: z.array(z.string()), weights: f32 }),
  lowRank: embedding.extend({ gram: f32, objective: objectiveSchema }).nullable(),
  content: embedding.extend({ recipe }).nullable(),
  /** Whether descriptions and people count. With `factorRidge`, a movie without events has its factors from that. */
  isDescribed: z.boolean(),
  factorRidge: factorRidge.nullable(),
  usesTrend: z.boolean(),
  /** The events that the sources saw of each movie. */
  counts: f64,
  /** After an incremental training: those that it had when its pairs were counted, and when the ridges were fitted. */
  countedAt: z.object({ pairs: f64, ridges: f64 }).optional(),
});

/** A feature of `features.ts`. The network's inputs are those without a `weight`, in this order. */
const feature = z.object({ name: z.string(), weight: z.number().optional() });

export const rankerPart = part({
  name: 'ranker',
  version: 3,
  schema: sources.extend({
    /** False if that source was left out. With no `content`, the catalogue may only have been empty. */
    usesContent: z.boolean(),
    /** False where there was too little data, and the blend has fixed weights. */
    isLearnt: z.boolean(),
    features: z.array(feature),
    blend: z.object({ width: z.int(), hidden: z.int(), weights: f32 }),
  }),
  lengths: (_, { movies }) => ({ counts: movies }),
});

export type Channel = z.output<typeof channel>;
export type FactorRidge = z.output<typeof factorRidge>;
export type Recipe = z.output<typeof recipe>;
export type StoredFeature = z.output<typeof feature>;
export type Sources = z.output<typeof sources>;
export type TrainedRanker = StoredOf<typeof rankerPart>;
