const SEASON = '(?:Season|Series|Part|Volume|Book|Collection|Chapter|Staffel|Saison|Temporada)';
/** The first such piece ends the name of the series, so both names may hold colons. */
const WITH_SEASON = new RegExp(
  `^(.+?): (?:${SEASON} (\\d{1,4})|Collection|Limited Series|Miniseries): (.+)$`,
  'i',
);
const NUMBER = /(?:^Episode (\d{1,5})|\(Episode (\d{1,5})\))$/i;

export interface TitledEpisode {
  readonly series: string;
  readonly season: number;
  /** Null where the title does not say. */
  readonly episode: number | null;
}

/** Netflix writes an episode as "Night Ferry: Season 2: The Crossing (Episode 3)". */
export function episodeInTitle(written: string): TitledEpisode | undefined {
  const title = written.replace(/\s+/g, ' ').trim();
  const [, series, season = 1, name = title] = WITH_SEASON.exec(title) ?? [];
  const [, alone, inBrackets] = NUMBER.exec(name) ?? [];
  const episode = (alone ?? inBrackets) ? Number(alone ?? inBrackets) : null;
  if (series) return { series, season: Number(season), episode };
  // Some seasons have names of their own, as in "Night Ferry: Night Ferry 2: The Crossing (Episode 3)".
  const [first, second, third] = title.split(': ');
  if (episode === null || !second) return undefined;
  return {
    series: first,
    season: Number((third && / (\d{1,4})$/.exec(second)?.[1]) ?? 1) || 1,
    episode,
  };
}
