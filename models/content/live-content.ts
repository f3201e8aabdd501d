import { mapInTurns } from '../../common/map-in-turns.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import type { SavedParts, Sizes } from '../store/part.js';
import { TextEncoder } from '../text/text-encoder.js';
import { textModelPart } from '../text/text-model.js';
import { ContentSpace, movieTermsPart } from './content-space.js';
import { digestOf, Meanings, meaningsPart } from './meanings.js';
import { textOfMovie } from './movie-terms.js';

/** Undefined for a model whose catalogue has no descriptions or people. */
export function contentSpaceOf(
  parts: SavedParts,
  catalogue: Catalogue,
  sizes?: Sizes,
): ContentSpace | undefined {
  const [terms, meanings] = [parts.open(movieTermsPart), parts.open(meaningsPart, sizes)];
  return terms && new ContentSpace(terms, meanings && new Meanings(meanings), catalogue);
}

/** Keeps a content space level with its catalogue, in the background, so that no request waits for an import. */
export class LiveContent {
  readonly encoder: TextEncoder | undefined;
  private readonly unindexed = new Set<number>();
  /** A stack, so that a movie which was just added need not wait for an earlier import. */
  private readonly unencoded: number[] = [];
  private indexing: Promise<unknown> | undefined;
  private encoding: Promise<unknown> | undefined;
  private isClosed = false;

  constructor(
    private readonly space: ContentSpace,
    parts: SavedParts,
    private readonly onChange: (movie: number) => void,
  ) {
    const model = space.meanings && parts.open(textModelPart);
    this.encoder = model && new TextEncoder(model);
  }

  /** How many movies still wait for their terms or their meaning. */
  get backlog(): number {
    return this.unindexed.size + this.unencoded.length + Number(this.encoding !== undefined);
  }

  update(movie: number): void {
    this.unindexed.add(movie);
    this.indexing ??= Promise.resolve().then(() => this.indexAll());
  }

  async settled(): Promise<void> {
    while (this.indexing ?? this.encoding) await Promise.all([this.indexing, this.encoding]);
  }

  close(): void {
    this.isClosed = true;
    this.encoder?.close();
  }

  private async indexAll(): Promise<void> {
    while (this.unindexed.size > 0) {
      await mapInTurns(this.unindexed, (movie) => {
        this.unindexed.delete(movie);
        this.space.update(movie);
        this.onChange(movie);
        if (!this.encoder) return;
        this.unencoded.push(movie);
        this.encoding ??= Promise.resolve().then(() => this.encodeAll());
      });
    }
    this.indexing = undefined;
  }

  private async encodeAll(): Promise<void> {
    const { meanings, catalogue } = this.space;
    try {
      for (let movie; !this.isClosed && (movie = this.unencoded.pop()) !== undefined;) {
        const text = textOfMovie(catalogue, movie);
        const digest = digestOf(text);
        if (digest === meanings?.digestOf(movie)) continue;
        const rows = text === undefined ? [] : await this.encoder?.encodeDocuments([text]);
        meanings?.put(movie, rows?.[0] ?? new Uint8Array(), digest);
        this.onChange(movie);
      }
    } catch (error) {
      // The others are tried again at the next change, and training encodes whatever is left.
      process.emitWarning(
        `A description could not be encoded: ${(error as Error).message}`,
        'UsherWarning',
      );
    }
    this.encoding = undefined;
  }
}
