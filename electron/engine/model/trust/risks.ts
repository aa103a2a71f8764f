import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { isGitUrl, percentDecoded } from '@shared/address';
import type { Setting } from '../../git/config';
import { isRepositorySetting, NO_REPOSITORY, readConfig } from '../../git/config';
import { ROUTING_SETTING } from '../../git/http-settings';
import { digestOf } from '../../system/digest';
import { namesIn, orMissing } from '../../system/files';
import { type Dataset, datasetAround, readableDatasetAt } from '../dataset';

/** Settings that make git or git-annex run a program, work on another folder, or reroute requests. Keys as git prints them. */
const RISKY = [
  /^core\.(fsmonitor|hookspath|sshcommand|gitproxy|askpass|editor|alternaterefscommand|worktree)$/,
  /^filter\..*\.(clean|smudge|process)$/,
  /^diff\.(external|.*\.(command|textconv))$/,
  /^merge\..*\.driver$/,
  /^credential\.(.*\.)?helper$/,
  /^gpg\.(.*\.)?(program|defaultkeycommand)$/,
  /^remote\..*\.(uploadpack|receivepack|vcs|annex-(shell|hooktype|rsync-transport|.*-command|.*-options))$/,
  /^annex\..*-(command|hook|options|compute-programs)$/,
  // What it includes may come into force in the middle of a change, with a switch of branch.
  /^includeif\.(onbranch|hasconfig):/,
  /^(gc\.recentobjectshook|http\.(.*\.)?savecookies)$/,
  // They decide who sees a request, and with it a login.
  ROUTING_SETTING,
  /^(hook\..*|sequence\.editor|trailer\..*\.(cmd|command)|uploadpack\.packobjectshook|submodule\..*\.update)$/,
];

/** What git-annex, git-lfs and git itself write. A harmless word for one setting can name a folder for another. */
const ORDINARY_SETTINGS = [
  /^filter\.[^ ]* = (git-annex (smudge (--clean )?(-- )?%f|filter-process)|git-lfs (clean|smudge) -- %f|git-lfs filter-process)$/,
  /^submodule\.[^=]*\.update = (checkout|rebase|merge|none)$/,
  /^(?!core\.(hookspath|worktree) |includeif\.)[^=]* = (false|)$/,
];

const ORDINARY_HOOK_LINES = new Set([
  '#!/bin/sh',
  'git annex pre-commit .',
  'git annex smudge --update',
  'git annex post-receive',
  'if git annex post-receive --help >/dev/null 2>&1; then git annex post-receive; fi',
  'exec git update-server-info',
]);
const HOOK_BYTES = 1 << 20;
const HOOK_SHOWN = 2000;

/** The repository's own settings, with all that they include. */
async function settingsOf({ gitDir }: Dataset): Promise<Setting[]> {
  return (await readConfig(NO_REPOSITORY, { gitDir })).settings.filter(isRepositorySetting);
}

export function riskySettings(dataset: Dataset, settings: Setting[]): string[] {
  return settings.flatMap(({ key, value }) => {
    const line = `${key} = ${value}`;
    // A submodule that git keeps under .git/modules names its own work tree.
    const absorbed = key === 'core.worktree' && join(dataset.gitDir, value) === dataset.root;
    const risky = RISKY.some((pattern) => pattern.test(key));
    return risky && !absorbed && !ORDINARY_SETTINGS.some((pattern) => pattern.test(line)) ? [line] : [];
  });
}

/** Whether a hook does only what those of git and git-annex do. */
export function isOrdinaryHook(text: string): boolean {
  return text.split('\n').every((line) => ORDINARY_HOOK_LINES.has(line) || /^(#(?!!).*)?$/.test(line));
}

async function riskyHook(folder: string, name: string): Promise<string[]> {
  const found = await stat(join(folder, name)).catch((error) => orMissing(error, null));
  if (name.endsWith('.sample') || !found?.isFile()) return [];
  if (found.size > HOOK_BYTES)
    return [`hook ${name}: a program of ${found.size} bytes, changed ${found.mtime.toISOString()}`];
  const text = await readFile(join(folder, name), 'utf8');
  if (isOrdinaryHook(text)) return [];
  const rest = text.length > HOOK_SHOWN ? `\n… and more (SHA-256 ${digestOf(text)})` : '';
  return [`hook ${name}:\n${text.slice(0, HOOK_SHOWN).trimEnd()}${rest}`];
}

async function ownRisks(dataset: Dataset, settings: Setting[]): Promise<string[]> {
  const hooks = join(dataset.commonDir, 'hooks');
  const found = await Promise.all((await namesIn(hooks)).sort().map((name) => riskyHook(hooks, name)));
  return [...riskySettings(dataset, settings), ...found.flat()];
}

/**
 * The siblings that came with the dataset: any inside its folder, and bare ones among another dataset's files,
 * which a commit can hold with their hooks and settings.
 */
function siblingsBroughtAlong({ root }: Dataset, settings: Setting[]): Dataset[] {
  const folders = settings.flatMap(({ key, value }) => {
    const path = value.startsWith('file://') ? percentDecoded(value.replace(/^file:\/\/[^/]*/, '')) : value;
    if (!/^remote\..*\.(push)?url$/.test(key) || isGitUrl(path)) return [];
    return [resolve(root, path), `${resolve(root, path)}.git`];
  });
  return [...new Set(folders)].flatMap((folder) => {
    const found = readableDatasetAt(folder);
    if (found) return folder.startsWith(root + sep) ? [found] : [];
    const isBare = basename(folder) !== '.git' && existsSync(join(folder, 'HEAD'));
    return isBare && datasetAround(folder, readableDatasetAt)
      ? [{ root: folder, gitDir: folder, commonDir: folder }]
      : [];
  });
}

export interface Risks {
  /** Everything that a change would run, as text to show. */
  risks: string[];
  /** Some of it was read outside the dataset's own settings and hooks, so it can change while those do not. */
  indirect: boolean;
}

export async function risksOf(dataset: Dataset): Promise<Risks> {
  const settings = await settingsOf(dataset);
  const siblings = siblingsBroughtAlong(dataset, settings);
  const risks = await ownRisks(dataset, settings);
  for (const sibling of siblings) {
    for (const risk of await ownRisks(sibling, await settingsOf(sibling)))
      risks.push(`in ${sibling.root}: ${risk}`);
  }
  return { risks, indirect: siblings.length > 0 || settings.some(({ key }) => key.startsWith('include')) };
}
