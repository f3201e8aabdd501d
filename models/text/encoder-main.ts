// The process of a `TextEncoder`. It reads the model from its standard input, and ends when its parent does.
import { on } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { directionBytes } from '../../kernels/index.js';
import type { OnnxEncoder } from './onnx-encoder.js';
import type { EncoderAnswer, EncoderJob } from './text-encoder.js';
import { unpackTextModel } from './text-model.js';
import { VectorCache } from './vector-cache.js';

process.on('disconnect', () => process.exit());
// A service that is told to stop still answers the searches that are under way.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);

const jobs = on(process, 'message') as AsyncIterable<[EncoderJob]>;
const files = buffer(process.stdin);
const cache = new VectorCache(process.argv[2]);
let encoder: OnnxEncoder | undefined;

async function encode(text: string): Promise<Uint8Array> {
  encoder ??= await (
    await import('./onnx-encoder.js')
  ).OnnxEncoder.open(unpackTextModel(await files));
  return directionBytes((await encoder.encode(text)) ?? new Float32Array());
}

async function answer({ texts, isQuery }: EncoderJob): Promise<EncoderAnswer> {
  const vectors: Uint8Array[] = [];
  // What people search for is never kept.
  for (const text of texts)
    vectors.push(await (isQuery ? encode(text) : cache.through(text, () => encode(text))));
  return vectors;
}

for await (const [job] of jobs)
  process.send?.(await answer(job).catch(({ message }: Error) => message), () => undefined);
