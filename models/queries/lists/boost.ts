import { setImmediate } from 'node:timers/promises';
import type { Scored } from '../../best-scores.js';
import type { Id } from '../../ids.js';
import type { Model } from '../../model.js';
import { bestFirst, type Lister, scaled } from './lister.js';
import {
  keptSplit,
  type Mask,
  maskOf,
  maskOfIds,
  maskOfLabels,
  offeredMask,
  remembered,
  split,
} from './masks.js';

/** It has one of the three lists, and applies to the movies that match any entry of that list. */
export interface Boost {
  readonly genres?: readonly string[];
  readonly labels?: readonly string[];
  readonly movieIds?: readonly Id[];
  readonly factor: number;
}

const LISTS_PER_TURN = 4;

/** Ranks the movies of each factor apart and merges the lists, so a boost reaches any depth. */
export function withBoosts(model: Model, list: Lister, boosts: readonly Boost[] = []): Lister {
  const rules = boosts.filter(({ factor }) => factor !== 1);
  if (rules.length === 0) return list;
  return async (count, allowed) => {
    const whole = allowed ?? offeredMask(model.catalogue);
    let classes = [{ mask: whole, factor: 1 }];
    for (const rule of rules) {
      const matched = matchesOf(model, rule);
      // Each rule doubles the masks, so only those of the first are kept.
      const divide = rule === rules[0] ? keptSplit : split;
      classes = classes
        .flatMap(({ mask, factor }) => {
          const [inside, outside] = divide(mask, matched);
          return [
            { mask: inside, factor: factor * rule.factor },
            { mask: outside, factor },
          ];
        })
        .filter(({ mask }) => Buffer.from(mask.buffer).includes(1));
    }
    classes.sort((a, b) => b.factor - a.factor);
    let found: Scored[] = [];
    for (let first = 0; first < classes.length; first += LISTS_PER_TURN) {
      if (first > 0) await setImmediate();
      // With no wait between them, so that the ranker still holds this history for each.
      const lists = classes
        .slice(first, first + LISTS_PER_TURN)
        .map(async ({ mask, factor }) =>
          (await list(count, mask, whole)).map((movie) => scaled(movie, factor)),
        );
      found = found.concat(...(await Promise.all(lists)));
    }
    return bestFirst(found).slice(0, count);
  };
}

function matchesOf({ catalogue, keywords }: Model, { genres, labels = [], movieIds }: Boost): Mask {
  if (movieIds) return maskOfIds(catalogue, movieIds);
  return remembered(catalogue, { genres, labels }, () =>
    genres ? maskOf(catalogue, keywords.withAny(genres)) : maskOfLabels(catalogue, labels, 'some'),
  );
}
