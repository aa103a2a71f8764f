import { constants, statSync } from 'node:fs';
import { chmod, copyFile, cp, mkdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LadingError } from '@shared/errors';
import { ADAPTER_FORMAT, SINGULARITY_FORMAT } from '@shared/run-text';
import { ensureAnnex } from '../../annex/init';
import { requireRuntime } from '../../model/containers/runtimes';
import { imageId } from '../../model/containers/saved-image';
import type { Dataset } from '../../model/dataset';
import { download } from '../../operations/import/download';
import { task } from '../../runtime/task';
import { userEnvironment } from '../../system/environment';
import { removeTree, targetAt } from '../../system/files';
import { type Engine, installedEngines, NO_ENGINE } from '../../system/find-program';
import { absolutePath } from '../../system/folders';
import { run } from '../../system/spawn';
import { unpackImage } from './unpack-image';

export interface ImageOrder {
  dataset: Dataset;
  /** Where the image goes, as a path of the dataset. Nothing is there. */
  image: string;
  url: string;
  /** Keeps a local archive as the one file that it is, for a call format that expects that. */
  asIs: boolean;
  scratch: string;
}

export interface Obtained {
  /** The call format that suits this kind of image. */
  callFormat: string | null;
  /** Whether asking `url` again may give a newer image, on any machine. */
  updatable: boolean;
}

const placeOf = ({ dataset, image }: ImageOrder): string => join(dataset.root, image);

function reference(name: string): string {
  if (/^\w[\w./:@-]*$/.test(name)) return name;
  throw new LadingError('bad-source', `"${name}" is not the name of an image.`);
}

async function engineWith(name: string): Promise<Engine | undefined> {
  for (const engine of installedEngines()) {
    const { code } = await run(engine, ['image', 'inspect', name], { okCodes: 'any', logged: false });
    if (code === 0) return engine;
  }
  return undefined;
}

async function saveFrom(engine: Engine, name: string, order: ImageOrder): Promise<void> {
  const archive = join(order.scratch, 'image.tar');
  task().phase('Saving the image');
  await run(engine, ['save', '-o', archive, name]);
  await unpackImage(archive, placeOf(order), task().signal);
  await rm(archive);
}

async function pull(name: string, order: ImageOrder): Promise<Obtained> {
  const [engine] = installedEngines();
  if (!engine) throw new LadingError('missing-runtime', NO_ENGINE);
  // Podman gives this prefix to images that were built here.
  const holder = name.startsWith('localhost/') ? await engineWith(name) : undefined;
  // Docker takes a name with no registry to mean Docker Hub, and Podman has to be told.
  const full =
    engine === 'podman' && !/^([^/]*[.:][^/]*|localhost)\//.test(name) ? `docker.io/${name}` : name;
  task().phase(`Pulling ${name}`);
  if (!holder) await run(engine, ['pull', full]);
  await saveFrom(holder ?? engine, full, order);
  return { callFormat: ADAPTER_FORMAT, updatable: !holder };
}

async function fromEngine(name: string, order: ImageOrder): Promise<Obtained> {
  const engine = await engineWith(name);
  if (!engine)
    throw new LadingError(
      'not-found',
      `There is no file ${name}, and no Podman or Docker here has such an image.`,
    );
  await saveFrom(engine, name, order);
  return { callFormat: ADAPTER_FORMAT, updatable: false };
}

async function build(order: ImageOrder): Promise<Obtained> {
  const runtime = requireRuntime(
    'singularity',
    'To use Podman or Docker instead, write dhub:// for docker://.',
  );
  task().phase('Building the image');
  const place = placeOf(order);
  await run(runtime, ['build', basename(place), order.url], {
    cwd: dirname(place),
    wholeEnv: userEnvironment(),
  });
  return { callFormat: SINGULARITY_FORMAT, updatable: true };
}

async function fromWeb({ dataset, image, url }: ImageOrder): Promise<Obtained> {
  if (!(await ensureAnnex(dataset)))
    throw new LadingError(
      'no-annex',
      'This dataset has no annex. Download the image and add the file instead.',
    );
  task().phase('Downloading the image');
  const error = (await download(dataset, [{ url, path: image }], {})).get(image);
  if (error) throw error;
  return { callFormat: url.startsWith('shub:') ? SINGULARITY_FORMAT : null, updatable: true };
}

async function copyLocal(source: string, order: ImageOrder): Promise<Obtained> {
  const place = placeOf(order);
  const saved = { callFormat: ADAPTER_FORMAT, updatable: false };
  task().phase('Copying the image');
  if (statSync(source).isDirectory()) {
    await imageId(source);
    await cp(source, place, { recursive: true, dereference: true });
    return saved;
  }
  if (!statSync(source).isFile()) throw new LadingError('bad-image', `${source} is not a file.`);
  if (!order.asIs && /\.tar$/i.test(source)) {
    const isSaved = await unpackImage(source, place, task().signal).then(
      () => true,
      () => false,
    );
    if (isSaved) return saved;
    await removeTree(place);
  }
  await copyFile(source, place, constants.COPYFILE_FICLONE);
  await chmod(place, statSync(source).mode | 0o200);
  return { callFormat: null, updatable: false };
}

/** Puts the image that `url` names into the work tree. */
export async function obtainImage(order: ImageOrder): Promise<Obtained> {
  const { url } = order;
  await mkdir(dirname(placeOf(order)), { recursive: true });
  const [, scheme, rest = ''] = /^(\w+):\/\/(.*)$/s.exec(url) ?? [];
  if (scheme === 'dhub') return pull(reference(rest), order);
  if (scheme === 'docker') return build(order);
  if (scheme === 'shub' || scheme === 'http' || scheme === 'https') return fromWeb(order);
  if (scheme && scheme !== 'file')
    throw new LadingError(
      'bad-source',
      `An image cannot be added from ${scheme}://. Use http(s), shub, docker or dhub.`,
    );
  const file = scheme ? fileURLToPath(url) : absolutePath(url);
  if (targetAt(file)) return copyLocal(file, order);
  if (scheme || /^([./~\\]|\w:[\\/])/.test(url))
    throw new LadingError('not-found', `There is no file ${file}.`);
  return fromEngine(reference(url.replace(/^(docker-daemon|containers-storage):/, '')), order);
}

export async function engineImages(): Promise<{ images: string[] }> {
  for (const engine of installedEngines()) {
    const { code, text } = await run(engine, ['images', '--format', '{{.Repository}}:{{.Tag}}'], {
      okCodes: 'any',
    });
    if (code === 0)
      return { images: text.split('\n').filter((name) => name !== '' && !name.includes('<none>')) };
  }
  return { images: [] };
}
