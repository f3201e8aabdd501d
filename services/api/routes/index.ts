import type { Route } from '../route.js';
import { audienceRoutes } from './audience.js';
import { keywordRoutes } from './keywords.js';
import { modelRoutes } from './model.js';
import { movieRoutes } from './movies.js';
import { ratingRoutes } from './ratings.js';
import { recommendationRoutes } from './recommendations.js';
import { reportRoutes } from './reports.js';
import { userRoutes } from './users.js';

/** Every route that needs the model and the API key. Express tries them in order: busiest first. */
export const routes: readonly Route[] = [
  ...recommendationRoutes,
  ...audienceRoutes,
  ...movieRoutes,
  ...userRoutes,
  ...keywordRoutes,
  ...ratingRoutes,
  ...reportRoutes,
  ...modelRoutes,
];
