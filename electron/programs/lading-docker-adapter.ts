import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { parseAdapterArguments } from '../engine/formats/docker-adapter-arguments';
import { imageId, packImage } from '../engine/model/containers/saved-image';
import { type Engine, installedEngines, NO_ENGINE } from '../engine/system/find-program';

// Answers for `python -m datalad_container.adapters.docker run`.
// It runs inside a user's command, so its children stay in that process group and a cancel reaches them.

/** What Docker and Podman exit with when they fail themselves. */
const ENGINE_FAILED = 125;
const TERMINATED = 143;
const NO_NETWORK = /^Error: .*\b(netavark|slirp4netns|pasta|CNI|network namespace)\b/im;

delete process.env.ELECTRON_RUN_AS_NODE;

/** The first engine that answers, and its images. */
function workingEngine(): { engine: Engine; images: string } {
  const complaints: string[] = [];
  for (const engine of installedEngines()) {
    const listing = spawnSync(engine, ['images', '--all', '--quiet', '--no-trunc'], { encoding: 'utf8' });
    if (listing.status === 0) return { engine, images: listing.stdout };
    complaints.push(`${engine} is installed, but does not answer: ${listing.stderr?.trim()}`);
  }
  throw new Error(complaints.join('\n') || NO_ENGINE);
}

async function load(engine: Engine, folder: string): Promise<void> {
  const child = spawn(engine, ['load', '--quiet'], { stdio: ['pipe', 'ignore', 'inherit'] });
  const sent = pipeline(packImage(folder), child.stdin).catch((error: Error) => error);
  const [code] = await once(child, 'close');
  if (code !== 0)
    throw new Error(`${engine} could not load the image ${folder}. ${(await sent)?.message ?? ''}`);
}

/** The results must belong to the user, not to the container's root. */
function asUser(engine: Engine): string[] {
  const [user, group] = [process.getuid?.(), process.getgid?.()];
  if (user === undefined) return [];
  const podman = ['--security-opt', 'label=disable', ...(user === 0 ? [] : ['--userns=keep-id'])];
  return ['-u', `${user}:${group}`, ...(engine === 'podman' ? podman : [])];
}

async function runContainer(engine: Engine, rest: string[]): Promise<{ code: number; errors: string }> {
  const name = `lading-${randomUUID()}`;
  // A container belongs to no process group of ours, and its first process ignores SIGTERM.
  const stop = (): void => {
    spawn(engine, ['kill', name], { detached: true, stdio: 'ignore' });
  };
  process.once('SIGTERM', stop).once('SIGINT', stop);
  const mount = ['-v', `${process.cwd()}:/tmp`, '-w', '/tmp'];
  const args = ['run', ...mount, '--rm', '--interactive', '--name', name, ...asUser(engine), ...rest];
  const child = spawn(engine, args, { stdio: ['inherit', 'inherit', 'pipe'] });
  let errors = '';
  child.stderr.on('data', (chunk: Buffer) => {
    if (errors.length < 4000) errors += chunk;
    process.stderr.write(chunk);
  });
  const [code] = await once(child, 'close');
  return { code: code ?? TERMINATED, errors };
}

async function main(): Promise<number> {
  const { folder, command, ...which } = parseAdapterArguments(process.argv.slice(2));
  const id = await imageId(folder, which);
  const { engine, images } = workingEngine();
  if (!images.includes(id.slice('sha256:'.length))) await load(engine, folder);
  const { code, errors } = await runContainer(engine, [id, ...command]);
  if (engine !== 'podman' || code < ENGINE_FAILED || code > 127 || !NO_NETWORK.test(errors)) return code;
  console.error('Podman cannot set up a network on this machine, so the container runs without one.');
  return (await runContainer(engine, ['--network=none', id, ...command])).code;
}

main().then(
  (code) => {
    process.exitCode = code;
  },
  (error: Error) => {
    console.error(error.message);
    process.exitCode = ENGINE_FAILED;
  },
);
