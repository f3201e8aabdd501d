import { stemmer } from 'stemmer';
import { wordsOf } from '../catalogue/title-names.js';

/** English words that say nothing of a film, with those in which people ask for one. */
const STOP_WORDS = new Set(
  `a about after again ago all almost along also although always am an and another any anyone anything are
  around as at be because been before being but by can cannot cant could did didnt do does doesnt dont
  during each either else even ever every for from get gets go goes got had has have having he hello her here
  hers herself hes hey hi him himself his how however i id if im in into is isnt it its itself ive just
  kind like looking many may maybe me might more most movie movies film films much must my no nor not now of
  off on once one only onto or other our out over own please pretty probably quite rather really recommend
  remember same saw say see seen several she shes should since so some someone something sort still such
  suggest suggestions sure than thanks that thats the their them themselves then there theres these they
  thing things think this those though through to too until up upon us very want was wasnt watch watched
  we well were what when where whether which while who whom whose why will with without would yet you your`.split(
    /\s+/,
  ),
);
/** These scripts put no spaces between words, so each pair of characters counts as one. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
const MOST_REMEMBERED = 200_000;

/** Stemming is most of the work of indexing, and most words come again and again. */
const remembered = new Map<string, string>();

/** The words of a text that can tell films apart, as their stems: "ghosts" is "ghost". */
export function stemsOf(text: string): string[] {
  const stems: string[] = [];
  for (const word of wordsOf(text)) {
    let stem = remembered.get(word);
    if (stem === undefined && STOP_WORDS.has(word)) remembered.set(word, (stem = ''));
    if (stem === '') continue;
    if (stem === undefined && UNSPACED.test(word)) {
      const letters = [...word];
      stems.push(...letters.map((letter, at) => letter + (letters[at + 1] ?? '')));
      continue;
    }
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    if (stem === undefined) remembered.set(word, (stem = stemmer(word)));
    stems.push(stem);
  }
  return stems;
}
