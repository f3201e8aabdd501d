import { z } from 'zod';
import { search } from '../../../models/queries/search.js';
import { route } from '../route.js';
import { listedMovie } from '../schemas/catalogue.js';
import { placed } from '../schemas/filters.js';
import { searchRequest } from '../schemas/lists.js';

export const searchRoutes = [
  route({
    method: 'post',
    path: '/search',
    name: 'search',
    summary: 'Movies by title, by the people in them, or by what they are about',
    input: searchRequest,
    output: placed.extend({
      items: z.array(listedMovie.extend({ score: z.number() })),
    }),
    listsTitles: true,
    handle: (query, { model, heavy }) => heavy((pause) => search(model, query, pause)),
  }),
];
