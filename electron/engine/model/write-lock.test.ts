import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandLine, quote } from '@shared/shell';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeDataset } from '../../../e2e/support/datasets';
import { processesIn } from '../../../e2e/support/disk';
import { cancelWhen, lading, succeed } from '../../../e2e/support/engine';
import { checkout, scratch } from '../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../e2e/support/tools';

const LADING = join(checkout, 'bin/lading');
const claims = (dataset) => readdirSync(join(dataset, '.git')).filter((name) => name.includes('claim'));
const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });

function otherLading(method, params) {
  const child = spawn(process.execPath, [LADING, 'call', method, JSON.stringify(params)]);
  const other = { child, stderr: '', exit: once(child, 'close').then(([code]) => code) };
  child.stderr.on('data', (chunk) => (other.stderr += chunk));
  onTestFinished(() => void child.kill());
  return other;
}

/** Another Lading, in the middle of a run that writes `out` once it is let go. */
async function heldRun(dataset) {
  const gate = scratch();
  const cmd = `touch ${quote(gate)}/in; until [ -e ${quote(gate)}/go ]; do sleep 0.05; done; echo first > out`;
  const other = otherLading('run.execute', { dataset, cmd, outputs: ['out'], explicit: true });
  await eventually(() => expect(existsSync(join(gate, 'in'))).toBe(true));
  return { ...other, letGo: () => writeFiles(gate, { go: '' }) };
}

test('a second Lading says whom it waits for, and no command writes through the link that the other saved', async () => {
  const dataset = await makeDataset();
  const first = await heldRun(dataset);
  const params = { dataset, cmd: 'echo second > out', outputs: ['out'], explicit: true };
  const second = otherLading('run.execute', params);
  await eventually(() =>
    expect(second.stderr).toContain(`Waiting for another Lading (process ${first.child.pid})`),
  );
  first.letGo();
  expect([await first.exit, await second.exit]).toEqual([0, 0]);
  expect(readFileSync(join(dataset, 'out'), 'utf8')).toBe('second\n');
  expect(readFileSync(join(dataset, await git(dataset, 'show', 'HEAD~:out')), 'utf8')).toBe('first\n');
  await git(dataset, 'annex', 'fsck', '-q', '--all');
  expect(claims(dataset)).toEqual([]);
});

test('the wait can be cancelled, browsing does not wait, and a killed Lading leaves neither command nor lock', {
  tags: ['linux'],
}, async () => {
  const dataset = await makeDataset();
  const { child, exit } = await heldRun(dataset);
  writeFiles(dataset, { 'new.txt': 'new' });
  cancelWhen(({ state }) => state === 'waiting');
  await expect(lading('dataset.save', { dataset, message: 'New' })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(JSON.stringify(await lading('dataset.status', { dataset }))).toContain('new.txt');
  expect(claims(dataset)).toHaveLength(1);

  child.kill('SIGKILL');
  await exit;
  await eventually(() => expect(processesIn(dataset)).toEqual([]));
  expect(await succeed('dataset.save', { dataset, message: 'New' })).toMatchObject({ done: 1 });
  expect(claims(dataset)).toEqual([]);
});

test("a run's command may call Lading on the same dataset", async () => {
  const dataset = await makeDataset();
  const params = join(scratch(), 'params.json');
  writeFiles('/', { [params]: JSON.stringify({ dataset, message: 'From inside' }) });
  const save = commandLine(process.execPath, [LADING, 'call', 'dataset.save', '-']);
  await succeed('run.execute', { dataset, cmd: `echo 1 > one; ${save} < ${quote(params)}` });
  expect(await git(dataset, 'log', '--format=%s', '--', 'one')).toBe('From inside');
});
