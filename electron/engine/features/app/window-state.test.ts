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
