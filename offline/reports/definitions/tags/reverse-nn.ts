import type { Report } from '../../report.js';
import { movieId } from './parameters.js';

export default {
  description: "Every user's profile, by its cosine to a movie",
  parameters: { movieId },
  tables: ['user_similarities'],
} satisfies Report;
