import { DAY } from '../calendar.js';
import type { Movie } from '../movies/catalogue.js';
import { detailsInventor } from '../movies/details.js';
import { type Episode, inventAge, inventEpisodes, inventWindows } from '../movies/offer.js';
import type { Rng } from '../rng.js';
import { type DraftPath, writeDraft } from './dataset-files.js';

/** Every user up to this id has something unfinished, and of the others this share. */
const VIEWERS = { first: 20, share: 0.05 };

/** Writes details.csv, episodes.csv and viewings.csv. The windows and the viewings lie around `today`. */
export function writeDetails(
  draftPath: DraftPath,
  movies: readonly Movie[],
  { users, today }: { users: number; today: number },
  rng: Rng,
): void {
  const detailsOf = detailsInventor(movies.length, rng);
  writeDraft(draftPath, 'details.csv', (csv) => {
    for (const movie of movies) {
      const { description, cast, director, language, runtime } = detailsOf(movie);
      const windows = inventWindows(today, rng);
      csv.integer(movie.id).text(description).text(cast.join('|')).text(director).text(language);
      csv.integer(runtime).integer(inventAge(movie, rng));
      csv.text(windows.length > 0 ? JSON.stringify(windows) : '').endRow();
    }
  });
  const episodes = inventEpisodes(movies, rng);
  writeDraft(draftPath, 'episodes.csv', (csv) => {
    for (const { id, title, series, season, episode } of episodes)
      csv.integer(id).text(title).integer(series.id).integer(season).integer(episode).endRow();
  });
  writeViewings(draftPath, movies, episodes, { users, today }, rng);
}

function writeViewings(
  draftPath: DraftPath,
  movies: readonly Movie[],
  episodes: readonly Episode[],
  { users, today }: { users: number; today: number },
  rng: Rng,
): void {
  const series = new Set(episodes.map((one) => one.series));
  const films = movies.filter((movie) => !series.has(movie)).sort((a, b) => b.appeal - a.appeal);
  const pilots = episodes
    .flatMap(({ season, episode }, at) => (season + episode === 2 ? at : []))
    .sort((a, b) => episodes[b].series.appeal - episodes[a].series.appeal);
  writeDraft(draftPath, 'viewings.csv', (csv) => {
    for (let user = 1; user <= users; user++) {
      if (user > VIEWERS.first && !rng.chance(VIEWERS.share)) continue;
      const report = (movieId: number, share: number, daysAgo: number): void =>
        csv
          .integer(user)
          .integer(movieId)
          .decimal(share, 2)
          .text(String(today - daysAgo * DAY + rng.below(DAY)))
          .endRow();
      const partway = (): number => 0.15 + 0.7 * rng.uniform();
      report(films[rng.zipf(films.length)].id, partway(), 1 + rng.below(20));
      if (pilots.length === 0) continue;
      const [first, finished, daysAgo] = [
        pilots[rng.zipf(pilots.length)],
        1 + rng.below(3),
        5 + rng.below(20),
      ];
      for (let at = 0; at < finished; at++) report(episodes[first + at].id, 1, daysAgo - at);
      if (rng.chance(0.5)) report(episodes[first + finished].id, partway(), daysAgo - finished);
    }
  });
}
