import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { keyFor, numberedPaths } from '../../../../e2e/support/large';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../../e2e/support/tools';

const PATHS = [...numberedPaths(2, 30), 'deep/er/ü x.dat'];
const NOTES = ['plain', 'two words', '!bang', 'Zoë', '+1', '-1'];

/** Every key's logs without their times. git-annex writes metadata in more than one way, so it is asked for that. */
async function recordsOf(dataset) {
  const logs = await git(dataset, 'grep', '', 'git-annex', '--', '*/*.log', '*/*.log.web');
  const metadata = (await git(dataset, 'annex', 'metadata', '--json')).split('\n').map((line) => {
    const { file, fields } = JSON.parse(line);
    return [file, fields.note, fields.path];
  });
  return {
    logs: logs
      .replace(/:[\d.]+s /g, ' ')
      .split('\n')
      .filter((line) => !line.endsWith('-000000000001') || / 1 /.test(line)),
    metadata,
    files: await git(dataset, 'ls-tree', '-r', 'HEAD', '--', 'd000', 'd001', 'deep'),
    status: await git(dataset, 'status', '--porcelain'),
  };
}

test.each([false, true])(
  'rows with keys give the same dataset in bulk as through git-annex (logins: %s)',
  async (withLogins) => {
    const folder = scratch();
    const server = await serveFiles(folder);
    onTestFinished(() => server.stop());
    const rows = PATHS.map((path, at) => [
      `${server.url}/${encodeURI(path)}`,
      path,
      keyFor(path),
      NOTES[at % NOTES.length],
    ]);
    writeFiles(folder, {
      [PATHS.at(-1)]: PATHS.at(-1),
      'table.csv': ['url,path,key,note', ...rows.map((row) => row.join(','))].join('\n'),
    });
    const made = [];
    for (const direct of ['true', 'false']) {
      const dataset = await makeDataset();
      await git(dataset, 'config', 'lading.direct', direct);
      const recipe = {
        table: join(folder, 'table.csv'),
        urlFormat: '{url}',
        filenameFormat: '{path}',
        key: '{key}',
      };
      expect(await succeed('import.addUrls', { dataset, ...recipe, withLogins })).toMatchObject({
        done: PATHS.length,
      });
      const { lines } = await lading('job.log', { id: (await lading('job.list', {})).jobs.at(-1).id });
      expect(lines.some((line) => line.includes('git-annex fromkey'))).toBe(direct === 'false');
      made.push({ dataset, records: await recordsOf(dataset) });
    }
    expect(made[0].records).toEqual(made[1].records);
    await git(made[0].dataset, 'annex', 'get', '-q', 'deep');
    expect(readFileSync(join(made[0].dataset, PATHS.at(-1)), 'utf8')).toBe(PATHS.at(-1));
  },
);
