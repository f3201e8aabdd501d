import { epochNow } from '../../../common/epoch-now.js';
import type { Progress } from '../../../common/progress.js';
import { buildCatalogue } from '../../../models/catalogue/trained-catalogue.js';
import { seenCountsOf } from '../../../models/ratings/ratings.js';
import type { ModelStore } from '../../../models/store/model-store.js';
import { makeCurrent } from '../../datasets/current-data.js';
import { readingOptionsOf } from '../../datasets/dataset-options.js';
import { LogState } from '../../datasets/log/log-state.js';
import { type ColumnFinding, type Findings, summaryOf } from '../../datasets/sniffer/findings.js';
import { readCutoffs } from '../../datasets/training/read-cutoffs.js';
import { arrivalsOf } from '../content/arrivals.js';
import { buildTagVectors } from '../content/tag-vectors.js';
import type { TextModelSource } from '../content/text-model-source.js';
import type { ModelSettings, TrainOptions } from '../settings.js';
import type { TrainingEngine } from '../training-engine.js';
import { storeReports } from './stored-reports.js';
import { recordsOf, type TrainingInput } from './training-input.js';

interface Surroundings {
  readonly engine: TrainingEngine;
  readonly store: ModelStore;
  /** The new version's. */
  readonly folder: string;
  readonly textModel: TextModelSource;
  readonly progress: Progress;
}

/** Reads the files, lays the whole log over them, and makes the reports. */
export async function inputFromFiles(
  { data, log: reading, onReading, ...options }: TrainOptions,
  settings: ModelSettings,
  { engine, store, folder, textModel, progress: shown }: Surroundings,
): Promise<TrainingInput> {
  const readLog = (): Promise<LogState> => LogState.read(reading);
  const log = await (reading?.pages ? shown.stage('reading the log', readLog) : readLog());
  const source = await engine.openForTraining(data, {
    ...readingOptionsOf(options),
    ratingScale: settings.ratingScale,
    ordered: settings.ordered,
    threads: settings.threads,
    progress: shown,
  });
  const { dataset, progress } = source;
  const { findings } = dataset.context;
  try {
    // Before any long work, so that a model which cannot be had wastes no time.
    if (promisesDescriptions(findings, log)) await textModel.model();
    const { shape, marks, cutoffs } = await progress.stage('reading files', async (advance) => {
      const current = await makeCurrent(dataset, log, settings);
      advance(0.6);
      await source.read();
      return {
        shape: current,
        marks: current.marks.packed(epochNow()),
        cutoffs: await readCutoffs(dataset, log),
      };
    });
    onReading?.(summaryOf(findings, true));
    const reports = settings.reports
      ? await progress.stage('reports', (advance) => storeReports(source.reports(), advance))
      : undefined;
    const { content, passes } = await progress.stage('catalogue and ratings', (advance) =>
      source.number(shape, folder, advance),
    );
    return {
      isFromStore: false,
      passes,
      catalogue: buildCatalogue({ ...content, arrivals: await arrivalsOf(content, store) }),
      vectors: await progress.stage('tag vectors', () =>
        buildTagVectors(content, seenCountsOf(passes.ratings)),
      ),
      hasSameMovies: false,
      records: recordsOf({ ...log, marks, cutoffs, reports }),
      losses: log,
      erasures: log.erasures,
      endOfLog: log.end,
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

function promisesDescriptions({ files }: Findings, { changes }: LogState): boolean {
  const isFilled = ({ role, samples }: ColumnFinding): boolean =>
    role === 'description' && samples.length > 0;
  return (
    files.some(({ columns }) => columns?.some(isFilled)) ||
    [...changes.values()].some(({ description }) => description?.trim())
  );
}
