import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lading } from '../../../../e2e/support/engine';
import { writeFiles } from '../../../../e2e/support/tools';
import { settingsFolder } from '../../system/folders';

test('windows that keep their state at the same time lose none of it', async () => {
  await lading('app.keepWindowState', { left: { root: '/a', place: 'view=files' } });
  await Promise.all([
    lading('app.keepWindowState', { sizes: { files: 300 } }),
    lading('app.keepWindowState', { sizes: { graph: 400 }, left: { root: '/b', place: 'view=storage' } }),
  ]);
  await lading('app.keepWindowState', { left: { root: '/a', place: 'view=history' } });
  expect(await lading('app.windowState', {})).toEqual({
    sizes: { files: 300, graph: 400 },
    places: [
      { root: '/a', place: 'view=history' },
      { root: '/b', place: 'view=storage' },
    ],
  });
});

test("a later release's state is not overwritten", async () => {
  writeFiles(settingsFolder(), { 'window-state.json': '{"version": 2}' });
  await expect(lading('app.keepWindowState', { sizes: { files: 1 } })).rejects.toMatchObject({
    code: 'newer-format',
  });
  expect(readFileSync(join(settingsFolder(), 'window-state.json'), 'utf8')).toBe('{"version": 2}');
});

test("a window replaces and discards its own draft of a file, and leaves another window's", async () => {
  const keep = (text, replaces) =>
    lading('app.keepDraft', { root: '/a', file: 'README', version: null, text, replaces });
  const texts = async () => (await lading('app.drafts', {})).drafts.map(({ text }) => text);
  await keep('one', []);
  await keep('two', []);
  await keep('one more', ['one']);
  expect(await texts()).toEqual(['two', 'one more']);
  await keep(null, ['one more']);
  expect(await texts()).toEqual(['two']);
});
