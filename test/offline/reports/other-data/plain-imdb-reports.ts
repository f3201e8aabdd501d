import {
  average,
  descending,
  distinct,
  type Given,
  known,
  least,
  most,
  sorted,
} from './harness.js';

type Row = Record<string, string | null>;

export interface ImdbTexts {
  readonly basics: string;
  readonly ratings: string;
  readonly principals: string;
  readonly names?: string;
}

function rowsOf(text = '') {
  const [header, ...rows] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((cells): Row =>
    Object.fromEntries(cells.map((cell, at) => [header[at], cell === '\\N' ? null : cell])),
  );
}

function groups(pairs: [string, string][]) {
  const members = new Map<string, Set<string>>();
  for (const [key, value] of pairs)
    members.set(key, (members.get(key) ?? new Set<string>()).add(value));
  return members;
}

const number = (cell?: string | null) => (cell ? Number(cell) : null);
const decadeOf = (year: number | null) => year && Math.floor(year / 10) * 10;

/** The IMDb reports, straight from the files' text. */
export function plainImdbReports(texts: ImdbTexts) {
  const basics = new Map(rowsOf(texts.basics).map((row) => [row.tconst!, row]));
  const ratings = new Map(rowsOf(texts.ratings).map((row) => [row.tconst!, row]));
  const names = new Map(rowsOf(texts.names).map((row) => [row.nconst!, row]));
  const roles = rowsOf(texts.principals).filter((row) =>
    /^(actor|actress|self)$/.test(row.category ?? ''),
  );
  const titlesOf = groups(roles.map((row) => [row.nconst!, row.tconst!]));
  const castOf = groups(roles.map((row) => [row.tconst!, row.nconst!]));

  const title = (titleId: string) => ({
    titleId,
    title: basics.get(titleId)?.primaryTitle ?? null,
    rating: number(ratings.get(titleId)?.averageRating),
    votes: number(ratings.get(titleId)?.numVotes),
    year: number(basics.get(titleId)?.startYear),
    end: number(basics.get(titleId)?.endYear),
    genres: basics.get(titleId)?.genres?.split(',') ?? [],
  });
  const titles = [...basics.keys()].sort().map(title);
  const actors = [...titlesOf.keys()].sort().map((actorId) => ({
    actorId,
    name: names.get(actorId)?.primaryName ?? null,
    titles: titlesOf.get(actorId)!.size,
    born: number(names.get(actorId)?.birthYear),
    died: number(names.get(actorId)?.deathYear),
  }));
  const busiest = sorted(actors, (actor) => [-actor.titles]);
  const latestFirst = (years: (number | null)[]) => distinct(known(years)).sort((a, b) => b - a);

  function page({ actorId, name, titles, born, died }: (typeof actors)[number], asOf: number) {
    const own = [...titlesOf.get(actorId)!].sort().map(title);
    const rated = own.filter(({ rating }) => rating !== null);
    const peers = born ? busiest.filter((other) => decadeOf(other.born) === decadeOf(born)) : [];
    const coStars = distinct(own.flatMap(({ titleId }) => [...castOf.get(titleId)!]));
    return {
      actorId,
      name,
      age: born && (died ?? asOf) - born,
      titles,
      firstYear: least(known(own.map(({ year }) => year))),
      lastYear: most(known(own.map(({ year, end }) => end ?? year))),
      avgRating: average(known(own.map(({ rating }) => rating))),
      hits: sorted(rated, ({ rating }) => [descending(rating)])
        .slice(0, 10)
        .map(({ titleId, title, rating }) => ({ titleId, title, rating })),
      generation: peers.slice(0, 10).map((peer) => peer.name),
      friends: coStars.filter((other) => other !== actorId).sort(),
    };
  }

  return {
    'top-genre-per-decade': () =>
      latestFirst(titles.map(({ year }) => decadeOf(year))).flatMap((decade) => {
        const genres = titles.flatMap((one) => (decadeOf(one.year) === decade ? one.genres : []));
        const counts = distinct(genres).map((genre) => ({
          decade,
          genre,
          titles: genres.filter((other) => other === genre).length,
        }));
        return sorted(counts, (row) => [-row.titles, row.genre]).slice(0, 1);
      }),
    'best-title-per-year': ({ minVotes = '0' }: Given) =>
      latestFirst(titles.map(({ year }) => year)).flatMap((year) =>
        sorted(
          titles.filter((one) => one.year === year && one.rating && (one.votes ?? 0) >= +minVotes),
          ({ rating, votes }) => [descending(rating), descending(votes)],
        )
          .slice(0, 1)
          .map(({ titleId, title, rating, votes }) => ({ year, titleId, title, rating, votes })),
      ),
    'most-credited-actors': ({ n = '10' }: Given) =>
      busiest.slice(0, +n).map(({ actorId, name, titles }) => ({ actorId, name, titles })),
    'actor-pages': ({ asOf = String(new Date().getUTCFullYear()), actorId }: Given) =>
      actors
        .filter((actor) => !actorId || actor.actorId === actorId)
        .map((one) => page(one, +asOf)),
  };
}
