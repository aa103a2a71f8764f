import { join } from 'node:path';
import { parseSshAddress, type SshHost } from '@shared/address';
import type { Parsed, Result } from '@shared/contract';
import type { Cluster } from '@shared/contract/batch';
import { LadingError } from '@shared/errors';
import { commandLine, quote } from '@shared/shell';
import { hasAnnex } from '../../annex/init';
import { recordableCommit } from '../../git/refs';
import { hasObject, reachesUnattended } from '../../git/scripts';
import type { Dataset } from '../../model/dataset';
import { openDataset } from '../../model/dataset';
import { holdsHistory, pushAddressOf, readConfiguredSiblings } from '../../model/siblings/configured';
import { distFolder } from '../../system/folders';
import { runScript } from '../../system/ssh';

export function hostOf({ host }: Cluster): SshHost | null {
  if (!host) return null;
  const address = parseSshAddress(host.includes('://') ? host : `ssh://${host}`);
  if (!address) throw new LadingError('bad-source', `"${host}" is not the name of a login node.`);
  return address.host;
}

/** Lines such as `module load` are seldom written for `set -e`, and what they print is no answer. */
export function setupLines({ setup }: Cluster): string {
  return setup?.trim() ? `set +e\n{ ${setup.trim()}\n} >&2\nset -e\n` : '';
}

/** Runs a script where the jobs are submitted. */
export async function onSite(cluster: Cluster, script: string): Promise<string> {
  return (await runScript(hostOf(cluster), setupLines(cluster) + script, { logged: false })).text;
}

/** A path that a user typed for the cluster, as one shell word. */
export const sitePath = (typed: string): string =>
  typed.startsWith('~/') ? `"$HOME"/${quote(typed.slice(2))}` : quote(typed);

export const ownCli = (): string => join(distFolder(), 'engine', 'cli.mjs');

/** The shell words that start Lading on the cluster. */
export function ladingCommand({ host, lading }: Cluster): string {
  if (lading) return sitePath(lading);
  return host ? 'lading' : commandLine('env', 'ELECTRON_RUN_AS_NODE=1', process.execPath, ownCli());
}

/** What the jobs clone, as the cluster names it. A sibling on the login node is a plain path there. */
export async function sourceOf(dataset: Dataset, cluster: Cluster): Promise<string> {
  if (!cluster.via) return dataset.root;
  const sibling = (await readConfiguredSiblings(dataset)).get(cluster.via);
  if (!holdsHistory(sibling))
    throw new LadingError(
      'no-such-sibling',
      `This dataset has no sibling "${cluster.via}" that holds its history.`,
    );
  const address = pushAddressOf(sibling);
  if (address.kind === 'folder' && address.url.startsWith('.')) return address.path;
  if (address.kind !== 'ssh' || address.host.name !== hostOf(cluster)?.name) return address.url;
  return address.path.startsWith('/')
    ? address.path
    : `${await onSite(cluster, 'printf %s "$HOME"')}/${address.path}`;
}

export async function requireCluster(dataset: Dataset, cluster: Cluster): Promise<void> {
  const missing = (await checkCluster({ dataset: dataset.root, cluster })).needs.filter(
    ({ found }) => !found,
  );
  if (missing.length === 0) return;
  const lines = missing.map(({ name, advice }) => `\n• ${name}. ${advice}`).join('');
  throw new LadingError('cluster-not-ready', `Nothing was submitted, because the cluster lacks:${lines}`);
}

/** Shell text that writes a file. */
export const writing = (path: string, text: string): string => `printf %s ${quote(text)} >${quote(path)}`;

interface Need {
  name: string;
  test: string;
  advice: string;
}

async function needsOf(dataset: Dataset, cluster: Cluster): Promise<Need[]> {
  const source = await sourceOf(dataset, cluster);
  const program = (name: string, commands = [name]): Need => ({
    name,
    test: commands.map((command) => `command -v ${command}`).join(' && '),
    advice: 'Put it on the PATH there, for example with a `module load` line in the set-up.',
  });
  const lading = {
    name: "Lading's headless bundle",
    test: `${ladingCommand(cluster)} methods | grep '^batch.work '`,
    advice:
      "Copy Lading's bin and dist folders there, and give the path of bin/lading. It needs Node 18 or later.",
  };
  const reach = cluster.via
    ? {
        name: `The sibling ${cluster.via}`,
        test: reachesUnattended(source),
        advice: `The cluster must reach ${source} without a password.`,
      }
    : {
        name: 'The dataset, at the same path',
        test: hasObject(source, (await recordableCommit(dataset)) ?? 'HEAD'),
        advice: `The cluster does not see ${source}. Choose a sibling that both sides reach, such as a RIA store.`,
      };
  const annex = (await hasAnnex(dataset)) ? [program('git-annex')] : [];
  return [program('Slurm', ['sbatch', 'squeue', 'scancel']), program('git'), ...annex, lading, reach];
}

export async function checkCluster({
  dataset,
  cluster,
}: Parsed<'batch.check'>): Promise<Result<'batch.check'>> {
  const needs = await needsOf(openDataset(dataset), cluster);
  const script = needs.map(({ test }) => `if { ${test}; } >/dev/null 2>&1; then echo yes; else echo no; fi`);
  const answers = (await onSite(cluster, script.join('\n'))).split('\n');
  return {
    needs: needs.map(({ name, advice }, index) => ({ name, advice, found: answers[index] === 'yes' })),
  };
}
