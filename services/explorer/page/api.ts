import type { Histogram } from '../../../models/audience/histogram.js';
import type { Movie } from '../../../models/catalogue/catalogue.js';
import type { Id } from '../../../models/ids.js';
import type { TakeUpReport } from '../../../models/insights/take-up.js';
import type { ExperimentResult } from '../../../models/insights/trial.js';
import type { MatchedUser, TargetQuery, TopUsers } from '../../../models/queries/audience.js';
import type { MatchedHistory } from '../../../models/queries/history.js';
import type { ModelDescription } from '../../api/routes/model.js';
import type { TrainingList } from '../../api/routes/trainings.js';
import type { Likeness, MoviePage } from '../../../models/queries/movies.js';
import type { Recommendation, RecommendQuery } from '../../../models/queries/recommend.js';
import type { SearchResult } from '../../../models/queries/search.js';
import type { UserPage } from '../../../models/queries/users.js';
import type { StoredReport } from '../../../models/reports/stored-report.js';
import type { OpenApi } from './open-api.js';

export type { Histogram, Id, Likeness, ModelDescription, Movie, TargetQuery };
export type ReportEntry = Omit<StoredReport, 'pages'>;
export type Row = Readonly<Record<string, unknown>>;

export const FOUND_FILMS = 6;
const KEY_ITEM = 'usher-api-key';
const MOST_ROWS_PER_PAGE = 10_000;

/** Kept until the tab closes. */
export const apiKey = {
  get: (): string | null => sessionStorage.getItem(KEY_ITEM),
  set: (key: string): void => sessionStorage.setItem(KEY_ITEM, key),
  /** Called when the service wants another. */
  onRefused: (): void => undefined,
};

/** Paths are relative, so that the page also works behind a prefix. */
async function call<Answer>(
  path: string,
  body?: object,
  method = body ? 'POST' : 'GET',
): Promise<Answer> {
  const key = apiKey.get();
  const headers = new Headers(key === null ? {} : { Authorization: `Bearer ${key}` });
  if (body) headers.set('Content-Type', 'application/json');
  const response = await fetch(`./${path}`, {
    headers,
    method,
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error('The service does not answer.');
  });
  if (response.status === 204) return undefined as Answer;
  if (response.ok) return (await response.json()) as Answer;
  if (response.status === 401) apiKey.onRefused();
  const problem = (await response.json().catch(() => ({}))) as { detail?: string };
  throw new Error(problem.detail ?? `The service answered ${response.status}.`);
}

const segment = encodeURIComponent;

export const api = {
  description: () => call<OpenApi>('openapi.json'),
  model: () => call<ModelDescription>('model'),
  trainings: () => call<TrainingList>('trainings'),
  train: (guard?: boolean) => call<{ id: number }>('trainings', { guard }),
  tags: () => call<{ tags: string[] }>('tags'),
  search: (q: string) => call<SearchResult>('search', { q, n: FOUND_FILMS }),
  movie: (id: Id) => call<MoviePage>(`movies/${segment(id)}`),
  similarMovies: (id: Id, by: Likeness) =>
    call<{ items: (Movie & { similarity: number })[] }>(`movies/${segment(id)}/similar?by=${by}`),
  user: (id: Id) => call<UserPage>(`users/${segment(id)}?limit=5`),
  exportUser: (id: Id) => call<object>(`users/${segment(id)}/export`),
  similarUsers: (id: Id) => call<{ users: MatchedUser[] }>(`users/${segment(id)}/similar?k=6`),
  recommend: (query: Partial<RecommendQuery>) => call<Recommendation>('recommend', query),
  rows: (requests: readonly Partial<RecommendQuery>[]) =>
    call<{ results: Recommendation[] }>('recommend/batch', { requests, distinct: true }),
  match: (imdbId: string) =>
    call<{ matches: (Movie | null)[] }>('movies/match', { movies: [{ imdbId }] }),
  history: (file: string) => call<MatchedHistory>('history', { file }),
  putMovie: (movie: object) => call<unknown>('movies', { movies: [movie] }),
  deleteMovie: (id: Id) => call<void>(`movies/${segment(id)}`, undefined, 'DELETE'),
  forget: (id: Id, movieId: Id) =>
    call<void>(`users/${segment(id)}/movies/${segment(movieId)}`, undefined, 'DELETE'),
  erase: (id: Id) => call<void>(`users/${segment(id)}`, undefined, 'DELETE'),
  /** What a stranger is offered. */
  popular: (n: number) => call<Recommendation>('recommend', { n }),
  topUsers: (query: TargetQuery & { k?: number; minLikes?: number; excludeRated?: boolean }) =>
    call<TopUsers>('top-users', query),
  spread: (target: TargetQuery, bins: number) =>
    call<{ total: number; histogram: Histogram }>('reverse-nn', { ...target, limit: 0, bins }),
  takeUp: (days: number) => call<Required<TakeUpReport>>(`take-up?days=${days}&daily=true`),
  experiments: () => call<{ experiments: ExperimentResult[] }>('experiments'),
  startExperiment: (name: string, design: object) =>
    call<unknown>(`experiments/${segment(name)}`, design, 'PUT'),
  endExperiment: (name: string) => call<unknown>(`experiments/${segment(name)}/end`, {}),
  reports: () => call<{ reports: ReportEntry[] }>('reports'),
  reportPage: (name: string, offset: number, limit: number) =>
    call<{ total: number; rows: Row[] }>(
      `reports/${segment(name)}?offset=${offset}&limit=${limit}`,
    ),
};

export async function wholeReport(name: string): Promise<Row[]> {
  const { total, rows } = await api.reportPage(name, 0, MOST_ROWS_PER_PAGE);
  for (let offset = MOST_ROWS_PER_PAGE; offset < total; offset += MOST_ROWS_PER_PAGE) {
    rows.push(...(await api.reportPage(name, offset, MOST_ROWS_PER_PAGE)).rows);
  }
  return rows;
}
