import { z } from 'zod';
import { LANES } from '../../../kernels/index.js';
import { objectiveSchema } from '../../factors/row-equations.js';
import { f32, f64, packed, part, type StoredOf } from '../../store/part.js';

const lanes = z.array(z.number()).length(LANES);
const embedding = z.object({ stride: z.int(), vectors: f32, transform: f32 });

/** What describes a movie: these genres, the bins around these years, and rows over the tags. */
const recipe = z.object({ genres: z.array(z.string()), years: z.array(z.number()), basis: f32 });

/** One way to ask a table. A channel with `after` takes a second hop from that channel's best. */
const channel = z.object({
  name: z.string(),
  table: z.string(),
  after: z.string().optional(),
  /** How many rows it adds up: of the latest events, or of the first hop's best movies. */
  depth: z.int(),
  /** What each lane counts for when candidates are picked. */
  pick: lanes,
});

const sources = z.object({
  /** In each lane, an event counts this much less than the next. Null where the data has no order. */
  decays: lanes.nullable(),
  channels: z.array(channel),
  /** For each name, a row of related movies per movie. */
  tables: packed.extend({ names: z.array(z.string()), weights: f32 }),
  lowRank: embedding.extend({ gram: f32, objective: objectiveSchema }).nullable(),
  content: embedding.extend({ recipe }).nullable(),
  usesTrend: z.boolean(),
  /** The events that the sources saw of each movie. */
  counts: f64,
});

export const rankerPart = part({
  name: 'ranker',
  version: 3,
  schema: sources.extend({ blend: z.object({ width: z.int(), hidden: z.int(), weights: f32 }) }),
  lengths: (_, { movies }) => ({ counts: movies }),
});

export type Channel = z.output<typeof channel>;
export type Recipe = z.output<typeof recipe>;
export type Sources = z.output<typeof sources>;
export type TrainedRanker = StoredOf<typeof rankerPart>;
