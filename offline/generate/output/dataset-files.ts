import { CsvWriter } from './csv-writer.js';

/** The files of the MovieLens CSV layout, and three of details. Ratings stand last: only they make a folder a data set. */
const COLUMNS = {
  'movies.csv': ['movieId', 'title', 'genres'],
  'links.csv': ['movieId', 'imdbId', 'tmdbId'],
  'details.csv': [
    'movieId',
    'description',
    'cast',
    'directors',
    'languages',
    'runtime',
    'minAge',
    'availability',
  ],
  'episodes.csv': ['movieId', 'title', 'seriesId', 'season', 'episode'],
  'viewings.csv': ['userId', 'movieId', 'progress', 'timestamp'],
  'genome-tags.csv': ['tagId', 'tag'],
  'genome-scores.csv': ['movieId', 'tagId', 'relevance'],
  'tags.csv': ['userId', 'movieId', 'tag', 'timestamp'],
  'ratings.csv': ['userId', 'movieId', 'rating', 'timestamp'],
};

export type DatasetFile = keyof typeof COLUMNS;

export const DATASET_FILES = Object.keys(COLUMNS) as readonly DatasetFile[];

/** Where a file is written, before it is published. */
export type DraftPath = (file: DatasetFile) => string;

export function writeDraft<T>(
  draftPath: DraftPath,
  file: DatasetFile,
  fill: (csv: CsvWriter) => T,
): T {
  return CsvWriter.write(draftPath(file), COLUMNS[file], fill);
}
