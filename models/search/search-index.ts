import type { Pause } from '../../common/map-in-turns.js';
import type { TagVectors } from '../audience/tag-vectors.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import type { ContentSpace } from '../content/content-space.js';
import { PeopleIndex } from './people-index.js';
import { TitleIndex } from './title-index.js';
import { type TrainedWords, WordIndex } from './word-index.js';

/** All that a search looks words and names up in. */
export class SearchIndex {
  readonly titles: TitleIndex;
  readonly words: WordIndex;
  readonly people: PeopleIndex | undefined;

  constructor(
    catalogue: Catalogue,
    tagVectors: TagVectors,
    content: ContentSpace | undefined,
    words: TrainedWords | undefined,
  ) {
    this.titles = new TitleIndex(catalogue);
    this.words = new WordIndex(catalogue, tagVectors, words);
    this.people = content && new PeopleIndex(content);
  }

  update(movie: number): void {
    this.titles.update(movie);
    this.words.update(movie);
  }

  async catchUp(pause?: Pause): Promise<void> {
    for (const index of [this.titles, this.words, this.people]) await index?.catchUp(pause);
  }
}
