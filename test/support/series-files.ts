import { DAY, now } from './small-service.js';

// One catalogue and one viewing log, in each shape that files give them. User 1 has finished two of the
// three episodes of the series 10, and is 40% into the film 1. User 2 has finished the film.

const [DAY_1, DAY_2, DAY_3] = [3, 2, 1].map((daysAgo) => now() - daysAgo * DAY);

const LOG = `userId,movieId,progress,timestamp
1,11,50,${DAY_1 - 600}
1,11,97,${DAY_1}
1,12,100,${DAY_2}
1,1,60,${DAY_3 - 1}
1,1,40,${DAY_3}
2,1,100,${DAY_1}
`;
const TITLES = 'movieId,title\n1,Heat\n10,Night Ferry\n11,Fog\n12,Rain\n13,Ice\n';
const IMDB_EPISODES =
  'tconst\tparentTconst\tseasonNumber\tepisodeNumber\ntt0000011\ttt0000010\t1\t1\ntt0000012\ttt0000010\t1\t2\ntt0000013\ttt0000010\t2\t1\ntt0000099\ttt0000098\t\\N\t\\N\n';

export const SERIES_FILES: Record<string, Record<string, string>> = {
  'columns, as pandas writes them': {
    'log.csv': LOG,
    'movies.csv':
      'id,title,series_id,season,episode\n1,Heat,,,\n10,Night Ferry,,,\n13,Ice,10.0,2.0,1.0\n11,Fog,10.0,1.0,1.0\n12,Rain,10.0,1.0,2.0\n',
  },
  'a file each for films, series and episodes': {
    'log.csv': LOG,
    'movies.csv': 'movieId,title\n1,Heat\n',
    'series.csv': 'series_id,title\n10,Night Ferry\n',
    'episodes.csv':
      'episode_id,series_id,season_number,episode_number,title\n11,10,S01,E01,Fog\n12,10,S01,E02,Rain\n13,10,S02,E01,Ice\n',
  },
  "IMDb's title.episode, through the links": {
    'log.csv': LOG,
    'movies.csv': TITLES,
    'links.csv': 'movieId,imdbId\n1,0000001\n10,0000010\n11,0000011\n12,0000012\n13,0000013\n',
    'title.episode.tsv': IMDB_EPISODES,
  },
  "IMDb's title.episode, through a column of the movies": {
    'log.csv': LOG,
    'movies.csv':
      'movieId,title,imdb_id\n1,Heat,\n10,Night Ferry,tt0000010\n11,Fog,tt0000011\n12,Rain,tt0000012\n13,Ice,tt0000013\n',
    'title.episode.tsv': IMDB_EPISODES,
  },
  "IMDb's title.episode, with IMDb's ids": {
    'log.csv': LOG.replace(/^(\d),(\d+),/gm, (_, user, id) => `${user},tt${id.padStart(7, '0')},`),
    'movies.csv': TITLES.replace(/^\d+/gm, (id) => `tt${id.padStart(7, '0')}`),
    'title.episode.tsv': IMDB_EPISODES,
  },
  "Netflix's titles in a file of movies": {
    'log.csv': LOG,
    'movies.csv':
      'movieId,title\n1,Heat\n11,Night Ferry: Season 1: Fog (Episode 1)\n12,Night Ferry: Season 1: Rain (Episode 2)\n13,Night Ferry: Part 2: Ice (Episode 1)\n',
  },
  'viewings beside the ratings': {
    'ratings.csv': `userId,movieId,rating,timestamp\n2,1,4,${DAY_1}\n`,
    'viewings.csv': LOG,
    'movies.csv':
      'movieId,title,seriesId,season,episode\n1,Heat,,,\n10,Night Ferry,,,\n' +
      '11,Fog,10,1,1\n12,Rain,10,1,2\n13,Ice,10,1,3\n',
  },
};
