import { keywordSet } from '../../../models/catalogue/min-hash.js';
import { compareText } from '../../../models/ids.js';
import type { CatalogueData, Genome } from '../../datasets/training-data.js';

const MAX_TERMS = 1024;
/** A large catalogue gets fewer terms, so that its vectors stay within 128 MiB. */
const MAX_CELLS = 2 ** 25;
const MIN_TERMS = 64;

interface Term {
  readonly name: string;
  isGenre: boolean;
  readonly countByMovie: Map<number, number>;
}

/**
 * TF-IDF, for data without a tag genome: (1 + ln count) · ln(1 + movies / movies with the term), over genres and
 * the tags that most movies share, with each row scaled to length 1.
 */
export function tfIdfScores(data: CatalogueData): Genome {
  const { movies } = data;
  const termCount = Math.min(MAX_TERMS, Math.max(MIN_TERMS, Math.floor(MAX_CELLS / movies.length)));
  const terms = collectTerms(data)
    .filter((term) => term.isGenre || term.countByMovie.size > 1)
    .sort(
      (a, b) =>
        Number(b.isGenre) - Number(a.isGenre) ||
        b.countByMovie.size - a.countByMovie.size ||
        compareText(a.name, b.name),
    )
    .slice(0, termCount)
    .sort((a, b) => compareText(a.name, b.name));

  const eachWeight = (visit: (movie: number, column: number, weight: number) => void): void =>
    terms.forEach(({ countByMovie }, column) => {
      const idf = Math.log1p(movies.length / countByMovie.size);
      for (const [movie, count] of countByMovie) visit(movie, column, (1 + Math.log(count)) * idf);
    });
  const squares = new Float64Array(movies.length);
  eachWeight((movie, _, weight) => (squares[movie] += weight * weight));
  const scores = new Float32Array(movies.length * terms.length);
  eachWeight((movie, column, weight) => {
    scores[movie * terms.length + column] = weight / Math.sqrt(squares[movie]);
  });
  return { tags: terms.map((term) => term.name), movies: Uint32Array.from(movies.keys()), scores };
}

function collectTerms({ movies, tagCounts, givenTags }: CatalogueData): Term[] {
  const terms = new Map<string, Term>();
  const add = (name: string, movie: number, count: number): Term => {
    const term = terms.get(name) ?? {
      name,
      isGenre: false,
      countByMovie: new Map<number, number>(),
    };
    terms.set(name, term);
    term.countByMovie.set(movie, (term.countByMovie.get(movie) ?? 0) + count);
    return term;
  };
  movies.forEach(({ genres }, movie) => {
    for (const genre of keywordSet(genres)) add(genre, movie, 1).isGenre = true;
  });
  tagCounts?.counts.forEach((count, i) => {
    const movie = tagCounts.movieIndexes[i];
    if (!givenTags?.has(movie)) add(tagCounts.tags[tagCounts.tagIndexes[i]], movie, count);
  });
  for (const [movie, { tags }] of movies.entries()) {
    for (const [tag, relevance] of tags) {
      const name = tag.trim().toLowerCase();
      // Choose the count whose term frequency, 1 + ln count, equals the given relevance.
      if (relevance > 1e-6 && !terms.get(name)?.countByMovie.has(movie))
        add(name, movie, Math.exp(relevance - 1));
    }
  }
  return [...terms.values()];
}
