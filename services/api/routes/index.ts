import type { Route } from '../route.js';
import { audienceRoutes } from './audience.js';
import { catalogueRoutes } from './catalogue.js';
import { eventRoutes } from './events.js';
import { homeRoutes } from './home.js';
import { insightRoutes } from './insights.js';
import { keywordRoutes } from './keywords.js';
import { modelRoutes } from './model.js';
import { movieRoutes } from './movies.js';
import { recommendationRoutes } from './recommendations.js';
import { reportRoutes } from './reports.js';
import { searchRoutes } from './search.js';
import { trainingRoutes } from './trainings.js';
import { userRoutes } from './users.js';

/** Every route that needs the model and the API key. Express tries them in order: busiest first. */
export const routes: readonly Route[] = [
  ...recommendationRoutes,
  ...homeRoutes,
  ...insightRoutes,
  ...searchRoutes,
  ...audienceRoutes,
  ...movieRoutes,
  ...userRoutes,
  ...keywordRoutes,
  ...eventRoutes,
  ...catalogueRoutes,
  ...reportRoutes,
  ...modelRoutes,
  ...trainingRoutes,
];
