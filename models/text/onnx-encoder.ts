// Sentence embeddings (Reimers and Gurevych, 2019) through ONNX Runtime. Each call blocks its thread.
import { createRequire } from 'node:module';
import * as tokenizers from '@huggingface/tokenizers';
import type * as Runtime from 'onnxruntime-common';
import type { TextModelFiles } from './text-model.js';

// It is held at 1.17.0, which ships no types. Each later version downloads CUDA when it is installed,
// and fails the install if it cannot.
const runtime = createRequire(import.meta.url)('onnxruntime-node') as typeof Runtime;

// The package's own types import without file endings, so they do not resolve under Node's rules.
interface Tokenizer {
  encode(text: string): { ids: number[] };
  id_to_token(id: number): string | undefined;
}
const { Tokenizer } = tokenizers as unknown as {
  Tokenizer: new (tokenizer: object, config: object) => Tokenizer;
};

/** Sentence models are trained on no more than this, and the time grows faster than the length. */
const MOST_TOKENS = 256;
/** No token is this long, so the rest of a text need not be split. */
const MOST_CHARACTERS = 16 * MOST_TOKENS;
/** A model spells out, letter by letter, a script that it lacks. */
const LEAST_SHARE_IN_WORDS = 0.25;
const WORD_PIECE = /\p{L}{3,}|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]{2,}/gu;

const jsonOf = (bytes: Uint8Array): Record<string, unknown> =>
  JSON.parse(new TextDecoder().decode(bytes)) as Record<string, unknown>;

export class OnnxEncoder {
  private readonly tokenizer: Tokenizer;
  private readonly takesFirstToken: boolean;
  /** By token, once it has been met. */
  private readonly surpluses: number[] = [];

  private constructor(
    private readonly session: Runtime.InferenceSession,
    { tokenizer, tokenizerConfig, poolingConfig }: TextModelFiles,
  ) {
    this.tokenizer = new Tokenizer(jsonOf(tokenizer), jsonOf(tokenizerConfig));
    this.takesFirstToken = Boolean(poolingConfig && jsonOf(poolingConfig).pooling_mode_cls_token);
  }

  static async open(files: TextModelFiles): Promise<OnnxEncoder> {
    const options = { intraOpNumThreads: 1, interOpNumThreads: 1, logSeverityLevel: 3 } as const;
    return new OnnxEncoder(await runtime.InferenceSession.create(files.graph, options), files);
  }

  /**
   * Undefined for a text that the model cannot read. Texts go one at a time, because an 8-bit model
   * scales a whole batch together, and a vector would then depend on its neighbours.
   */
  async encode(text: string): Promise<Float32Array | undefined> {
    const feeds = this.feedsOf(text);
    if (!feeds) return undefined;
    const outputs = await this.session.run(feeds);
    const { data, dims } = outputs.sentence_embedding ?? outputs[this.session.outputNames[0]];
    const [values, width] = [data as Float32Array, dims[dims.length - 1]];
    const sum = new Float32Array(width);
    const end = this.takesFirstToken ? width : values.length;
    for (let at = 0; at < end; at += width)
      for (let k = 0; k < width; k++) sum[k] += values[at + k];
    return sum;
  }

  feedsOf(text: string): Record<string, Runtime.Tensor> | undefined {
    const { ids: all } = this.tokenizer.encode(text.slice(0, MOST_CHARACTERS));
    // The last token marks the end.
    const ids =
      all.length > MOST_TOKENS ? [...all.slice(0, MOST_TOKENS - 1), ...all.slice(-1)] : all;
    if (!this.canRead(ids)) return undefined;
    const inputOf = (name: string): number[] =>
      name === 'input_ids' ? ids : ids.map(() => Number(name === 'attention_mask'));
    const feeds = this.session.inputNames.map(
      (name) =>
        [
          name,
          new runtime.Tensor('int64', BigInt64Array.from(inputOf(name), BigInt), [1, ids.length]),
        ] as const,
    );
    return Object.fromEntries(feeds);
  }

  private canRead(ids: readonly number[]): boolean {
    let surplus = 0;
    for (const id of ids)
      surplus += this.surpluses[id] ??= surplusOf(this.tokenizer.id_to_token(id) ?? '');
    return surplus > 0;
  }
}

/** How many more of a token's letters are in words than a readable text needs. */
function surplusOf(token: string): number {
  if (/^[[<].*[\]>]$/.test(token)) return /unk/i.test(token) ? -2 * LEAST_SHARE_IN_WORDS : 0;
  const inWords = token.match(WORD_PIECE)?.join('').length ?? 0;
  return inWords - LEAST_SHARE_IN_WORDS * (token.match(/\p{L}/gu)?.length ?? 0);
}
