import type { Activity } from '../users/activity.js';
import { CLOSING_TIME } from '../calendar.js';
import type { Movie } from '../movies/catalogue.js';
import { type DraftPath, writeDraft } from './dataset-files.js';
import type { Rng } from '../rng.js';
import { rate } from '../users/rating.js';
import { createSamplers } from '../users/samplers.js';
import type { Style } from '../styles/style.js';
import { chooseTags } from '../users/tagging.js';
import { createUser } from '../users/user.js';
import { viewingChooser } from '../users/watching.js';

export interface Audience {
  readonly movies: readonly Movie[];
  readonly nicheStyles: readonly Style[];
  readonly activity: Activity;
}

const TAGS_AT_ONCE = 3;
const USERS_PER_REPORT = 1024;

/** Writes ratings.csv and tags.csv, one user at a time. Returns each movie's number of ratings. */
export function writeRatings(
  draftPath: DraftPath,
  { movies, nicheStyles, activity }: Audience,
  rng: Rng,
  advance: (share: number) => void,
): Uint32Array {
  const samplers = createSamplers(movies);
  const chooseViewings = viewingChooser(samplers, rng);
  const ratingCounts = new Uint32Array(movies.length);
  writeDraft(draftPath, 'ratings.csv', (ratings) => {
    writeDraft(draftPath, 'tags.csv', (tags) => {
      let userId = 0;
      activity.ratings.forEach((ratingCount, position) => {
        userId += position > 0 && rng.chance(0.05) ? 2 + rng.below(4) : 1;
        const user = createUser(ratingCount, samplers, nicheStyles, rng);
        const tagCounts = spreadTags(activity.tags[position], ratingCount, rng);
        chooseViewings(user).forEach(({ movie, time }, place) => {
          const stars = rate(user, movie, rng);
          ratings.integer(userId).integer(movie.id).decimal(stars, 1).integer(time).endRow();
          ratingCounts[movie.index]++;
          if (!tagCounts?.[place]) return;
          for (const tag of chooseTags(movie, stars, tagCounts[place], rng)) {
            const tagTime = Math.min(CLOSING_TIME, time + rng.below(120));
            tags.integer(userId).integer(movie.id).text(tag).integer(tagTime).endRow();
          }
        });
        if (position % USERS_PER_REPORT === 0) advance(position / activity.ratings.length);
      });
    });
  });
  return ratingCounts;
}

/** How many tags go on each of a user's movies, if any. People tag a few at a time. */
function spreadTags(total: number, movieCount: number, rng: Rng): Uint32Array | undefined {
  if (total === 0) return undefined;
  const counts = new Uint32Array(movieCount);
  for (let left = total; left > 0;) {
    const batch = Math.min(left, 1 + rng.below(TAGS_AT_ONCE));
    counts[rng.below(movieCount)] += batch;
    left -= batch;
  }
  return counts;
}
