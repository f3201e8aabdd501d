import { ratingFactorsSchema } from '../../factors/rating-als.js';
import { part } from '../../store/part.js';

export const ratingFactorsPart = part({
  name: 'ratingFactors',
  version: 1,
  schema: ratingFactorsSchema,
  lengths: ({ stride }, { users, movies }) => ({
    userFactors: users * stride,
    userBiases: users,
    movieFactors: movies * stride,
    movieBiases: movies,
  }),
});
