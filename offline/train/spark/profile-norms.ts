import { denseRow } from '../../../models/arrays.js';
import type { TrainedTagVectors } from '../../../models/audience/tag-vectors.js';
import type { RatingScale } from '../../../models/ratings/rating-scale.js';
import type { Spark } from '../../engines/spark/session.js';
import { upload } from '../../engines/spark/upload.js';
import { profileNormsSql } from '../../reports/engines/spark-profile-norms.js';

/** The length of the sum of each user's liked vectors; 0 for a user with no profile. */
export async function profileNormsOnCluster(
  spark: Spark,
  vectors: TrainedTagVectors,
  { likeAbove }: RatingScale,
  userCount: number,
): Promise<Float64Array> {
  const norms = new Float64Array(userCount);
  if (vectors.source === 'none') return norms;
  await defineVectors(spark, vectors);
  await spark.define('numbered_likes', {
    sql: `SELECT user AS user_id, movie AS movie_id FROM numbered_ratings
      WHERE rating > CAST(:likeAbove AS DOUBLE)`,
    args: { likeAbove: String(Math.fround(likeAbove)) },
  });
  await spark.stream(profileNormsSql('numbered_likes', 'numbered_vectors'), (lines) => {
    for (const line of lines) {
      const { user_id, norm } = JSON.parse(line) as { user_id: number; norm: number };
      norms[user_id] = norm;
    }
  });
  return norms;
}

/** The cluster has a genome already. TF-IDF is worked out here, and is sparse. */
function defineVectors(
  spark: Spark,
  { source, tags, movies, vectors }: TrainedTagVectors,
): Promise<void> {
  if (source === 'genome') {
    return spark.define(
      'numbered_vectors',
      `SELECT movie AS movie_id, tag_id, relevance::FLOAT::DOUBLE AS score
       FROM current_scores JOIN movie_numbers USING (movie_id)`,
    );
  }
  function* scores(): Generator<object> {
    for (const [row, movie_id] of movies.entries()) {
      const vector = denseRow(vectors, tags.length, row);
      for (let tag_id = 0; tag_id < vector.length; tag_id++) {
        if (vector[tag_id] !== 0) yield { movie_id, tag_id, score: vector[tag_id] };
      }
    }
  }
  return upload(
    spark,
    'numbered_vectors',
    'movie_id INTEGER, tag_id INTEGER, score DOUBLE',
    scores(),
  );
}
