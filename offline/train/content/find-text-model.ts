import { hash } from 'node:crypto';
import { statSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { cachePath } from '../../../common/cache-path.js';
import { chunksOf, httpGet, reasonOf } from '../../datasets/sources/http-get.js';
import { InputError } from '../../../common/input-error.js';
import type { Advance, Progress } from '../../../common/progress.js';
import { writeAtomically } from '../../../common/write-atomically.js';
import { isMissing } from '../../../models/store/checked-files.js';
import { TextEncoder } from '../../../models/text/text-encoder.js';
import {
  packTextModel,
  type TextModel,
  type TextModelFiles,
  unpackTextModel,
} from '../../../models/text/text-model.js';

const HUB = 'https://huggingface.co';
const HUB_NAME = /^\w[\w.-]*\/\w[\w.-]*$/;
/** The 8-bit forms come first, since they are a quarter of the size and twice as quick. */
const GRAPHS = [
  'onnx/model_quantized.onnx',
  'onnx/model_quint8_avx2.onnx',
  'model_quantized.onnx',
  'onnx/model.onnx',
  'model.onnx',
];

/** Gives undefined for a file that the model lacks. */
type ReadFile = (path: string, advance?: Advance) => Promise<Uint8Array | undefined>;

/** `--text-model` as it is remembered: a folder by its whole path. */
export function textModelName(given: string): string {
  return given !== 'none' && isFolder(given) ? resolve(given) : given;
}

/** The model of `--text-model`: from its folder, or else from the store, this machine's cache or the hub. */
export async function findTextModel(
  given: string,
  stored: TextModel | undefined,
  progress: Progress,
): Promise<TextModel | undefined> {
  const name = textModelName(given);
  if (name === 'none') return undefined;
  try {
    if (!isFolder(name)) return stored?.name === name ? stored : await downloaded(name, progress);
    const inFolder: ReadFile = (path) => readFile(join(name, path)).catch(ignoreMissing);
    const model = packTextModel(name, await filesOf(inFolder));
    return model.digest === stored?.digest ? model : await tried(model);
  } catch (error) {
    throw new InputError(
      `The data has descriptions, but the text model ${given} cannot be used: ${reasonOf(error as Error)}. ` +
        'Give --text-model another name or a folder with a model, or say --text-model none to go by words alone.',
    );
  }
}

async function downloaded(name: string, progress: Progress): Promise<TextModel> {
  if (!HUB_NAME.test(name)) throw new Error('there is no such folder');
  const { HF_ENDPOINT, HF_TOKEN } = process.env;
  const base = `${(HF_ENDPOINT || HUB).replace(/\/+$/, '')}/${name}/resolve/main`;
  const cached = cachePath('text', `${hash('sha256', base).slice(0, 32)}.model`);
  const kept = await readFile(cached)
    .then((bytes) => packTextModel(name, unpackTextModel(bytes)))
    .catch(() => undefined);
  if (kept) return kept;

  const onHub: ReadFile = async (path, advance = () => undefined) => {
    const response = await httpGet(
      `${base}/${path}`,
      HF_TOKEN ? { Authorization: `Bearer ${HF_TOKEN}` } : {},
    );
    if (response.ok) return buffer(chunksOf(response, advance));
    await response.body?.cancel();
    if (response.status === 404) return undefined;
    throw new Error(`the hub answers ${response.status} for ${path}`);
  };
  const model = await progress.stage('downloading the text model', async (advance) =>
    tried(packTextModel(name, await filesOf(onHub, advance))),
  );
  // The store gets a copy, so a cache that cannot be written costs little.
  await mkdir(dirname(cached), { recursive: true, mode: 0o700 })
    .then(() => writeAtomically(cached, (draft) => writeFile(draft, model.files, { flush: true })))
    .catch(() => undefined);
  return model;
}

async function filesOf(read: ReadFile, advance?: Advance): Promise<TextModelFiles> {
  const first = async (paths: readonly string[], shown?: Advance): Promise<Uint8Array> => {
    for (const path of paths) {
      const file = await read(path, shown);
      if (file) return file;
    }
    throw new Error(`it has no ${paths.at(-1)}`);
  };
  return {
    tokenizer: await first(['tokenizer.json']),
    tokenizerConfig: await first(['tokenizer_config.json']),
    poolingConfig: await read('1_Pooling/config.json'),
    graph: await first(GRAPHS, advance),
  };
}

/** Throws unless it runs, so that a proxy's error page or another kind of model is never kept. */
async function tried(model: TextModel): Promise<TextModel> {
  const encoder = new TextEncoder(model);
  await encoder.encodeQuery('a film about the sea').finally(() => encoder.close());
  return model;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function ignoreMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}
