// Prints how many of a store's texts the runtime encodes in a second on one thread, with their tokens ready.
import { createRequire } from 'node:module';
import type * as Runtime from 'onnxruntime-common';
import { textOfMovie } from '../../models/content/movie-terms.js';
import { loadModel } from '../../models/store/load-model.js';
import { ModelStore } from '../../models/store/model-store.js';
import { OnnxEncoder } from '../../models/text/onnx-encoder.js';
import { textModelPart, unpackTextModel } from '../../models/text/text-model.js';
import { secondsOf } from './figures.js';

const TEXTS = 2000;

const runtime = createRequire(import.meta.url)('onnxruntime-node') as typeof Runtime;
const { parts, catalogue } = await loadModel(new ModelStore(process.argv[2]));
const files = unpackTextModel(parts.open(textModelPart)?.files ?? new Uint8Array());
const encoder = await OnnxEncoder.open(files);
const step = catalogue.ids.size / TEXTS;
const feeds = Array.from({ length: TEXTS }, (_, at) =>
  encoder.feedsOf(textOfMovie(catalogue, Math.floor(at * step)) ?? ''),
).filter((feed) => feed !== undefined);
const options = { intraOpNumThreads: 1, interOpNumThreads: 1 };
const session = await runtime.InferenceSession.create(files.graph, options);
const seconds = await secondsOf(async () => {
  for (const feed of feeds) await session.run(feed);
});
console.log(feeds.length / seconds);
