import { isS3Place } from '../common/s3-place.js';
import { openBlobs } from '../models/store/open-blobs.js';
import { convertOnCluster } from './convert/convert-on-cluster.js';
import { openClusterDataset } from './datasets/spark/open-cluster-dataset.js';
import type { Engine } from './engine.js';
import { localPathOf, uriOf } from './engines/spark/files.js';
import { HadoopBlobs } from './engines/spark/hadoop-blobs.js';
import type { Spark } from './engines/spark/session.js';
import { SparkReports } from './reports/engines/spark-reports.js';

export function sparkEngine(spark: Spark): Engine {
  return {
    name: 'spark',
    isInMemory: false,
    blobsAt(place) {
      // Without the SDK's variables, only the cluster may know how to reach the bucket.
      const hasAws = Object.keys(process.env).some((name) => name.startsWith('AWS_'));
      const own = isS3Place(place) && hasAws ? place : localPathOf(place);
      return Promise.resolve(
        own ? openBlobs(own, { isWriter: true }) : new HadoopBlobs(spark.files, uriOf(place)),
      );
    },
    async openForTraining(source, options) {
      const { SparkSource } = await import('./train/spark/spark-source.js');
      return new SparkSource(
        await openClusterDataset(spark, source, { ...options, withRowPlaces: true }),
      );
    },
    openForReports: async (source, options) =>
      new SparkReports(await openClusterDataset(spark, source, options)),
    convert: (source, out, options) => convertOnCluster(spark, source, out, options),
  };
}
