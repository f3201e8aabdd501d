import { headerKey } from '../../../common/split-table.js';
import type { EVENT_MEANINGS } from '../dataset-options.js';

export type EventMeaning = (typeof EVENT_MEANINGS)[number];

/** Watches whose value is a price. */
export const PURCHASES = ['purchase', 'purchased', 'buy', 'rent', 'rented', 'transaction'];

const NAMES: Readonly<Partial<Record<EventMeaning, readonly string[]>>> = {
  rate: ['rate', 'rating', 'rated', 'review', 'stars'],
  watch: [
    'watch',
    'watched',
    'play',
    'played',
    'playback',
    'stream',
    'streamed',
    'seen',
    'complete',
    'completed',
    'finish',
    'finished',
    ...PURCHASES,
  ],
  like: [
    'like',
    'liked',
    'love',
    'thumbup',
    'thumbsup',
    'up',
    'upvote',
    'favorite',
    'favourite',
    'fav',
    'star',
  ],
  dislike: ['dislike', 'disliked', 'thumbdown', 'thumbsdown', 'down', 'downvote'],
  click: [
    'click',
    'clicked',
    'select',
    'open',
    'pageview',
    'detail',
    'details',
    'detailview',
    'preview',
    'trailer',
    'watchlist',
    'addtowatchlist',
    'addtolist',
    'wishlist',
    'bookmark',
    'addtocart',
    'cart',
  ],
  dismiss: ['dismiss', 'dismissed', 'notinterested', 'hide', 'hidden'],
  shown: ['shown', 'show', 'impression', 'display'],
};

/** A film that is watched, or only a page that is looked at. */
const VIEWS = ['view', 'viewed', 'read'];

export function meaningOfName(name: string): EventMeaning | 'view' | undefined {
  const key = headerKey(name);
  return VIEWS.includes(key)
    ? 'view'
    : (Object.keys(NAMES) as EventMeaning[]).find((meaning) => NAMES[meaning]?.includes(key));
}

/** What each of a file's names means, where that is known. */
export function meaningsOf(
  names: readonly string[],
  given: Readonly<Record<string, EventMeaning>> = {},
): Map<string, EventMeaning> {
  const said = new Map(
    Object.entries(given).map(([name, meaning]) => [name.trim().toLowerCase(), meaning]),
  );
  const found = names.map((name) => said.get(name) ?? meaningOfName(name));
  const hasNone = (...meanings: string[]): boolean =>
    !found.some((meaning) => meanings.includes(meaning ?? ''));
  const meanings = new Map<string, EventMeaning>();
  found.forEach((meaning, at) => {
    if (meaning === 'view') meanings.set(names[at], hasNone('watch') ? 'watch' : 'click');
    // Where clicks are all there is, they are what there is to learn from.
    else if (
      meaning === 'click' &&
      !said.has(names[at]) &&
      hasNone('watch', 'view', 'rate', 'like')
    )
      meanings.set(names[at], 'watch');
    else if (meaning) meanings.set(names[at], meaning);
  });
  return meanings;
}
