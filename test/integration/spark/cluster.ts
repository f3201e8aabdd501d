import { setPriority } from 'node:os';
import { afterAll, beforeAll, expect } from 'vitest';
import { type SparkCluster, startSparkCluster } from '../../../bench/support/spark-cluster.js';
import { Spark } from '../../../offline/engines/spark/session.js';
import { silentProgress } from '../../../common/progress.js';
import { runsLong } from '../../support/long.js';
import { scratch } from '../../support/scratch.js';

const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData';

/** On data this small, starting tasks and compiling code is all that takes time. */
const FOR_SMALL_DATA = [
  'spark.sql.shuffle.partitions=2',
  'spark.locality.wait=0',
  `spark.sql.codegen.wholeStage=${runsLong}`,
  'spark.shuffle.io.maxRetries=0',
  // Blocks so small that even these files are read in several.
  'spark.sql.files.openCostInBytes=1024',
  'spark.sql.files.minPartitionNum=2',
  `spark.driver.extraJavaOptions=${QUICK_JVM} -Dderby.stream.error.file=/dev/null`,
  `spark.executor.extraJavaOptions=${QUICK_JVM}`,
];

/** Hadoop's ViewFs stands for HDFS or S3: a file system that Spark reaches, and Node does not. */
export const remote = { uri: 'viewfs://usher/data', folder: scratch() };

export const running = {} as { cluster: SparkCluster; spark: Spark; conf: string[] };

/** Starts the cluster, and one application on it, for the tests of a file. */
export function useCluster() {
  beforeAll(async () => {
    // Spark would take every core from the services that are under test beside it.
    setPriority(5);
    // Each worker has a JVM to warm up, and only a long test needs a second one.
    const cluster = await startSparkCluster('1g', runsLong ? 2 : 1);
    const mount = `spark.hadoop.fs.viewfs.mounttable.usher.link./data=file://${remote.folder}`;
    const conf = [...cluster.conf, ...FOR_SMALL_DATA, mount];
    Object.assign(running, { cluster, conf });
    running.spark = await Spark.start({ master: cluster.master, conf }, { database: 'shop' });
  });
  afterAll(async () => {
    await running.spark?.close();
    await running.cluster?.[Symbol.asyncDispose]();
  });
}

export function collectWarnings() {
  const warnings: string[] = [];
  return { warnings, progress: { ...silentProgress, warn: (text: string) => warnings.push(text) } };
}

/** The same structure, with numbers within the tolerance. */
export function expectAlike(actual: unknown, expected: unknown, tolerance = 1e-6) {
  const differences: string[] = [];
  const compare = (a: unknown, b: unknown, path: string) => {
    if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= tolerance) return;
    if (a && b && typeof a === 'object' && typeof b === 'object') {
      const [keys, others] = [Object.keys(a).sort(), Object.keys(b).sort()];
      if (keys.join() !== others.join())
        return differences.push(`${path}: keys ${keys.slice(-9)} ≠ ${others.slice(-9)}`);
      for (const key of keys) compare(Reflect.get(a, key), Reflect.get(b, key), `${path}.${key}`);
    } else if (!Object.is(a, b))
      differences.push(`${path}: ${JSON.stringify(a)} ≠ ${JSON.stringify(b)}`);
  };
  compare(actual, expected, '');
  expect(differences.slice(0, 5)).toEqual([]);
}
