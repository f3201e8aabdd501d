import { epochNow } from '../../../common/epoch-now.js';
import type { Progress } from '../../../common/progress.js';
import { buildCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import { seenCountsOf } from '../../../models/ratings/ratings.js';
import type { ModelStore } from '../../../models/store/model-store.js';
import { type DataShape, makeCurrent } from '../../datasets/current-data.js';
import { readingOptionsOf } from '../../datasets/dataset-options.js';
import { LogState } from '../../datasets/log/log-state.js';
import { type ColumnFinding, type Findings, summaryOf } from '../../datasets/sniffer/findings.js';
import { readCutoffs } from '../../datasets/training/read-cutoffs.js';
import { arrivalsOf } from '../content/arrivals.js';
import { buildTagVectors } from '../content/tag-vectors.js';
import type { TextModelSource } from '../content/text-model-source.js';
import type { ModelSettings, TrainOptions } from '../settings.js';
import type { TrainingEngine, TrainingSource } from '../training-engine.js';
import { storeReports } from './stored-reports.js';
import { type Records, recordsOf, type TrainingInput } from './training-input.js';

interface Surroundings {
  readonly engine: TrainingEngine;
  readonly store: ModelStore;
  /** The new version's. */
  readonly folder: string;
  readonly textModel: TextModelSource;
  readonly progress: Progress;
}

/** What is still needed of the log once it lies over the files. */
interface CurrentData extends Pick<TrainingInput, 'losses' | 'erasures' | 'endOfLog'> {
  readonly source: TrainingSource;
  readonly shape: DataShape;
  readonly records: Omit<Records, 'reports'>;
}

/** Reads the files, lays the whole log over them, and makes the reports. */
export async function inputFromFiles(
  options: TrainOptions,
  settings: ModelSettings,
  surroundings: Surroundings,
): Promise<TrainingInput> {
  const { source, shape, records, ...ofLog } = await currentData(options, settings, surroundings);
  const [{ dataset, progress }, { store, folder }] = [source, surroundings];
  const { findings } = dataset.context;
  try {
    options.onReading?.(summaryOf(findings, true));
    const reports = settings.reports
      ? await progress.stage('reports', (advance) => storeReports(source.reports(), advance))
      : undefined;
    const { content, passes } = await progress.stage('catalogue and ratings', (advance) =>
      source.number(shape, folder, advance),
    );
    return {
      ...ofLog,
      isFromStore: false,
      passes,
      catalogue: buildCatalogue({ ...content, arrivals: await arrivalsOf(content, store) }),
      vectors: await progress.stage('tag vectors', () =>
        buildTagVectors(content, seenCountsOf(passes.ratings)),
      ),
      hasSameMovies: false,
      records: recordsOf({ ...records, reports }),
      endOfFiles: shape.endOfFiles,
      fingerprint: shape.fingerprint,
      reading: summaryOf(findings, false),
      progress,
      // Not a closure, which would keep every movie's fields alive, and make each collection slower.
      close: dataset.close.bind(dataset),
    };
  } catch (error) {
    await dataset.close();
    throw error;
  }
}

/** It lets go of the log's events and marks, which every later garbage collection would have to walk. */
async function currentData(
  { data, log: reading, ...options }: TrainOptions,
  settings: ModelSettings,
  { engine, textModel, progress }: Surroundings,
): Promise<CurrentData> {
  const readLog = (): Promise<LogState> => LogState.read(reading);
  const log = await (reading?.pages ? progress.stage('reading the log', readLog) : readLog());
  const source = await engine.openForTraining(data, {
    ...readingOptionsOf(options),
    ratingScale: settings.ratingScale,
    ordered: settings.ordered,
    threads: settings.threads,
    progress,
  });
  const { dataset } = source;
  try {
    // Before any long work, so that a model which cannot be had wastes no time.
    if (promisesDescriptions(dataset.context.findings, log)) await textModel.model();
    return await source.progress.stage('reading files', async (advance) => {
      const { marks, ...shape } = await makeCurrent(dataset, log, settings);
      advance(0.6);
      await source.read();
      const { limits, experiments, erased, digests, forgotten, onceDeleted, changes } = log;
      const cutoffs = await readCutoffs(dataset, log);
      return {
        source,
        shape,
        records: { limits, experiments, cutoffs, marks: marks.packed(epochNow()) },
        losses: { erased, digests, forgotten, onceDeleted, changes },
        erasures: log.erasures,
        endOfLog: log.end,
      };
    });
  } catch (error) {
    await dataset.close();
    throw error;
  }
}

function promisesDescriptions({ files }: Findings, { changes }: LogState): boolean {
  const isFilled = ({ role, samples }: ColumnFinding): boolean =>
    role === 'description' && samples.length > 0;
  return (
    files.some(({ columns }) => columns?.some(isFilled)) ||
    [...changes.values()].some(({ description }) => description?.trim())
  );
}
