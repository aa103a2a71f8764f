import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Dataset } from '../datasets/dataset';
import { gitFields } from '../git/git';
import { namesIn } from '../system/files';

/** Settings that make git or git-annex run a program, or work on another folder. Keys as git prints them. */
const RISKY = [
  /^core\.(fsmonitor|hookspath|sshcommand|gitproxy|askpass|editor|alternaterefscommand|worktree)$/,
  /^filter\..*\.(clean|smudge|process)$/,
  /^diff\.(external|.*\.(command|textconv))$/,
  /^merge\..*\.driver$/,
  /^credential\.(.*\.)?helper$/,
  /^gpg\.(.*\.)?(program|defaultkeycommand)$/,
  /^remote\..*\.(uploadpack|receivepack|vcs|annex-(shell|hooktype|rsync-transport|.*-command|.*-options))$/,
  /^annex\..*-(command|hook|options)$/,
  /^(hook\..*|sequence\.editor|trailer\..*\.(cmd|command)|uploadpack\.packobjectshook|submodule\..*\.update)$/,
];

/** What git-annex, git-lfs and git itself write. */
const ORDINARY_SETTING =
  /^(git-annex (smudge (--clean )?(-- )?%f|filter-process)|git-lfs (clean|smudge) -- %f|git-lfs filter-process|false|checkout|rebase|merge|none|)$/;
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

async function riskySettings(dataset: Dataset): Promise<string[]> {
  const fields = await gitFields(dataset, ['config', '-z', '--list', '--show-scope']);
  const risks = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [key = '', value = 'true'] = (fields[at + 1] ?? '').split(/\n(.*)/s);
    const own = fields[at] === 'local' || fields[at] === 'worktree';
    // A submodule that git keeps under .git/modules names its own work tree.
    const absorbed = key === 'core.worktree' && join(dataset.gitDir, value) === dataset.root;
    if (own && !absorbed && RISKY.some((pattern) => pattern.test(key)) && !ORDINARY_SETTING.test(value))
      risks.push(`${key} = ${value}`);
  }
  return risks;
}

async function riskyHook(folder: string, name: string): Promise<string[]> {
  const found = await stat(join(folder, name)).catch(() => null);
  if (name.endsWith('.sample') || !found?.isFile()) return [];
  if (found.size > HOOK_BYTES)
    return [`hook ${name}: a program of ${found.size} bytes, changed ${found.mtime.toISOString()}`];
  const text = await readFile(join(folder, name), 'utf8');
  if (text.split('\n').every((line) => ORDINARY_HOOK_LINES.has(line) || /^(#(?!!).*)?$/.test(line)))
    return [];
  const rest =
    text.length > HOOK_SHOWN
      ? `\n… and more (SHA-256 ${createHash('sha256').update(text).digest('hex')})`
      : '';
  return [`hook ${name}:\n${text.slice(0, HOOK_SHOWN).trimEnd()}${rest}`];
}

/** Everything in a dataset's `.git` folder that a change would run, as text to show. A clone that Lading made has none. */
export async function risksOf(dataset: Dataset): Promise<string[]> {
  const hooks = join(dataset.commonDir, 'hooks');
  const found = await Promise.all([
    riskySettings(dataset),
    ...(await namesIn(hooks)).sort().map((name) => riskyHook(hooks, name)),
  ]);
  return found.flat();
}
