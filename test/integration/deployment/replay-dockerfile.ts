import { chmodSync, cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, relative } from 'node:path';
import dockerignore from '@balena/dockerignore';
import { type Copy, DockerfileParser, type Env, type From, type Instruction } from 'dockerfile-ast';
import { packagePath } from '../../../common/package-path.js';
import { scratch } from '../../support/scratch.js';
import { OFFLINE_NPM } from '../components/offline-npm.js';
import { run } from '../components/run.js';

/** A stage of the build. Its paths are those of the image, which lie under `root` here. */
export interface Image {
  readonly root: string;
  readonly env: Record<string, string>;
  workdir: string;
  user: string;
  entrypoint: string[];
  cmd: string[];
}

/** This machine's Node and compiler stand in for those of the base image. */
export const BASE_PATH = [dirname(process.execPath), '/usr/local/bin', '/usr/bin', '/bin'];

/** Runs the Dockerfile's steps in scratch folders, and returns its last stage. */
export async function replayDockerfile(): Promise<Image> {
  const dockerfile = DockerfileParser.parse(readFileSync(packagePath('Dockerfile'), 'utf8'));
  const stages = new Map<string | null, Image>();
  let image!: Image;
  for (const instruction of dockerfile.getInstructions()) {
    if (instruction.getKeyword() === 'FROM') {
      const root = scratch();
      chmodSync(root, 0o755);
      image = { root, env: {}, workdir: '/', user: '0:0', entrypoint: [], cmd: [] };
      stages.set((instruction as From).getBuildStage(), image);
    } else await apply(instruction, image, stages);
  }
  return image;
}

async function apply(instruction: Instruction, image: Image, stages: Map<string | null, Image>) {
  const text = instruction.getArgumentsContent()!;
  switch (instruction.getKeyword()) {
    case 'WORKDIR':
      image.workdir = posix.resolve(image.workdir, text);
      return void mkdirSync(join(image.root, image.workdir), { recursive: true });
    case 'COPY':
      return copy(instruction as Copy, image, stages);
    case 'RUN':
      // Nothing confines the command, so an absolute path would be one of this machine.
      if (/[\s=>'"]\//.test(text)) throw new Error(`Cannot replay an absolute path: ${text}`);
      return run(['sh', '-c', text], {
        cwd: join(image.root, image.workdir),
        env: { ...image.env, ...OFFLINE_NPM, PATH: BASE_PATH.join(':'), HOME: scratch() },
      });
    case 'ENV':
      for (const property of (instruction as Env).getProperties())
        image.env[property.getName()] = property.getValue()!;
      return;
    case 'USER':
      return void (image.user = text);
    case 'ENTRYPOINT':
      return void (image.entrypoint = JSON.parse(text));
    case 'CMD':
      return void (image.cmd = JSON.parse(text));
    case 'EXPOSE':
      return;
    default:
      throw new Error(`Cannot replay ${instruction.getTextContent()}`);
  }
}

function copy(instruction: Copy, image: Image, stages: Map<string | null, Image>) {
  const paths = instruction.getArguments().map((argument) => argument.getValue());
  const target = join(image.root, posix.resolve(image.workdir, paths.pop()!));
  const stage = instruction.getFromFlag()?.getValue();
  const context = stage ? stages.get(stage)!.root : packagePath();
  const ignored = dockerignore
    .default()
    .add(stage ? '' : readFileSync(packagePath('.dockerignore'), 'utf8'));
  for (const source of paths.map((path) => join(context, path))) {
    cpSync(source, statSync(source).isDirectory() ? target : join(target, basename(source)), {
      recursive: true,
      preserveTimestamps: true,
      verbatimSymlinks: true,
      filter: (path) => path === context || !ignored.ignores(relative(context, path)),
    });
  }
}
