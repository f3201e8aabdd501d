import type { WeightedTable } from '../../../../kernels/index.js';
import type { FitContext } from '../../../fitting/fit-context.js';
import { seenCountsOf } from '../../../ratings/ratings.js';
import { alikeByContent } from '../described/alike.js';
import { rankerPart } from '../part.js';
import { contentVectors } from './content-vectors.js';
import type { SourcePlan } from './fit-sources.js';
import { packTable, tableNamed } from './tables.js';
import { sameSeries } from './titles.js';

type FromContent = Pick<SourcePlan, 'vectors' | 'space' | 'contentTables'>;

export const NO_CONTENT: FromContent = {
  vectors: undefined,
  space: undefined,
  contentTables: new Map(),
};

/** What the ranker takes from the catalogue alone. While that is unchanged, the earlier model has it. */
export async function fromContent(context: FitContext): Promise<FromContent> {
  const { engine, catalogue, content: space, warm, progress, threads } = context;
  const contentTables = new Map<string, WeightedTable>();
  const earlier = warm?.hasSameMovies && warm.open(rankerPart);
  if (earlier) {
    for (const name of ['series', 'alike'].filter((one) => earlier.tables.names.includes(one)))
      contentTables.set(name, tableNamed(earlier.tables, name));
    return { vectors: earlier.content ?? undefined, space, contentTables };
  }

  const counts = seenCountsOf(engine.ratings);
  const vectors = await progress.stage('content vectors', () => {
    if (catalogue.columns.title.some(Boolean))
      contentTables.set('series', packTable(sameSeries(catalogue), counts.length));
    return contentVectors(context);
  });
  if (space) {
    const alike = await progress.stage('alike by content', (advance) =>
      alikeByContent(space, counts, threads, advance),
    );
    contentTables.set('alike', packTable(alike, counts.length));
  }
  return { vectors, space, contentTables };
}
