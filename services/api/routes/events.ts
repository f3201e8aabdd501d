import { eventEntries, ratingEntries } from '../new-entries.js';
import { eventsRequest, ratingsRequest } from '../schemas/events.js';
import { deleteRoute, writeRoute } from '../write-route.js';

export const eventRoutes = [
  writeRoute(
    {
      path: '/events',
      name: 'addEvents',
      summary: 'Store a batch of watches, thumbs, clicks and other events, whole or not at all',
      input: eventsRequest,
    },
    (input, { model }) => eventEntries(input, model.ratings.scale),
  ),
  writeRoute(
    {
      path: '/ratings',
      name: 'addRatings',
      summary: 'Store a batch of ratings, whole or not at all',
      input: ratingsRequest,
    },
    (input, { model }) => ratingEntries(input, model.ratings.scale),
  ),
  deleteRoute(
    {
      path: '/users/:id',
      name: 'eraseUser',
      summary: 'Erase all that a user has done, now and in every later model',
    },
    ({ id }) => ({ type: 'erase', userId: id }),
  ),
  deleteRoute(
    {
      path: '/users/:id/movies/:movieId',
      name: 'forgetMovie',
      summary: 'Forget all between a user and a movie',
    },
    ({ id, movieId }) => ({ type: 'forget', userId: id, movieId }),
  ),
];
