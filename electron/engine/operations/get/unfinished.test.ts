import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cancelWhen, lading } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { makeLargeDataset } from '../../../../e2e/support/large';
import { answerPrompts } from '../../../../e2e/support/prompts';
import { scratch } from '../../../../e2e/support/sandbox';
import { writeFiles } from '../../../../e2e/support/tools';
import { WEB_UUID } from '../../model/siblings/siblings';
import { settingsFolder } from '../../system/folders';

const FILE = 'unfinished-gets.json';
const noted = () => JSON.parse(readFileSync(join(settingsFolder(), FILE), 'utf8')).gets;

test('a list of version 1 offers the gets whose datasets are still there, until they are dismissed', async () => {
  const dataset = await makeLargeDataset(join(scratch(), 'dataset'), ['a.dat']);
  const get = (id, folder) => ({
    id,
    owner: 'get-0-1-abcdef',
    startedAt: 5,
    params: { dataset: folder, paths: ['a.dat'] },
  });
  const gets = [get('here', dataset), get('gone', join(dataset, '../gone'))];
  writeFiles(settingsFolder(), { [FILE]: JSON.stringify({ version: 1, gets }) });
  expect((await lading('content.unfinished', {})).gets).toMatchObject([
    { id: 'here', title: 'Get a.dat', params: { dataset, paths: ['a.dat'] } },
  ]);
  for (const { id } of gets) await lading('content.forgetUnfinished', { id });
  expect(noted()).toEqual([]);
});

test("a get stays on the list after a passing fault, but not after the user's cancel", async () => {
  answerPrompts();
  const server = await serveFiles(scratch());
  onTestFinished(() => server.stop());
  const urlOf = (path) => `${server.url}/${path}`;
  const dataset = await makeLargeDataset(join(scratch(), 'dataset'), ['a.dat'], { holder: WEB_UUID, urlOf });
  server.options.intercept = (_, response) => !!response.writeHead(503, { 'retry-after': '3600' }).end();
  await lading('content.get', { dataset });
  expect(noted()).toMatchObject([{ params: { dataset } }]);
  // This Lading still shows it in Activity.
  expect((await lading('content.unfinished', {})).gets).toEqual([]);
  server.options.intercept = () => new Promise(() => {});
  cancelWhen(({ gets }) => gets > 0);
  await expect(lading('content.get', { dataset })).rejects.toMatchObject({ code: 'cancelled' });
  expect(noted()).toEqual([]);
});
