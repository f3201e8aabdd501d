import type { Parameter } from '../../report.js';

export const actor: Parameter = {
  type: 'text',
  description: "an actor's name",
  among: { table: 'cast_actors', column: 'name', noun: 'actor' },
};

export const title: Parameter = {
  type: 'text',
  description: "a movie's title",
  among: { table: 'cast_movies', column: 'title', noun: 'title' },
};

export const minRating: Parameter = {
  type: 'number',
  description: 'a movie rated below this is a flop',
  default: 4,
};
