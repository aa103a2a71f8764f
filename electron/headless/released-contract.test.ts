import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { contractBreaks } from '../../e2e/support/contract-breaks';
import { codesIn, RELEASES, releasedCodes, releasedMethods } from '../../e2e/support/releases';
import { checkout } from '../../e2e/support/sandbox';
import { stage } from '../../e2e/support/stages';
import { exec } from '../../e2e/support/tools';

const currentMethods = stage(async () =>
  JSON.parse(await exec(checkout, process.execPath, ['bin/lading', 'methods', '--json'])),
);

function sourceOf(...folders) {
  const files = folders.flatMap((folder) =>
    readdirSync(join(checkout, folder), { recursive: true }).map((name) => join(checkout, folder, name)),
  );
  return files
    .filter((file) => /\.tsx?$/.test(file) && !/\.test\.ts$|error-codes\.ts$/.test(file))
    .map((file) => readFileSync(file, 'utf8'))
    .join('\n');
}

describe.each(RELEASES)('release %s', (release) => {
  test('every method still takes what it took, and gives what it gave', async () => {
    const released = releasedMethods(release);
    expect(released.length).toBeGreaterThan(100);
    expect(contractBreaks(released, await currentMethods())).toEqual([]);
  });

  test('every error code is still declared, and still given somewhere', () => {
    const [codes, declared] = [releasedCodes(release), codesIn(checkout)];
    const source = sourceOf('electron', 'renderer', 'shared');
    expect(codes.length).toBeGreaterThan(100);
    expect(codes.filter((code) => !declared.includes(code) || !source.includes(`'${code}'`))).toEqual([]);
  });
});

describe('the check of the contract', () => {
  const tree = (name) => {
    const node = z.object({ name, children: z.lazy(() => z.array(node)) });
    return node;
  };
  const PARAMS = {
    dataset: z.string().min(1),
    how: z.enum(['merge', 'fetch']).default('merge'),
    jobs: z.int().min(1).max(8).optional(),
    moves: z.array(z.strictObject({ from: z.string(), to: z.string().optional() })).optional(),
    endpoint: z.string().nullable(),
    fields: z.record(z.string(), z.string()).optional(),
  };
  const RESULT = {
    done: z.number(),
    commit: z.string().nullable(),
    note: z.string().optional(),
    files: z.array(z.object({ path: z.string(), state: z.enum(['here', 'absent']) })),
    range: z.tuple([z.number(), z.number()]),
    tree: tree(z.string()),
  };
  const without = (shape) => Object.fromEntries(Object.entries(shape).filter(([, schema]) => schema));
  const method = ({ params = {}, result = {}, ...rest } = {}) => ({
    name: 'a.b',
    job: true,
    params: z.toJSONSchema(z.strictObject(without({ ...PARAMS, ...params })), { io: 'input' }),
    result: z.toJSONSchema(z.object(without({ ...RESULT, ...result }))),
    ...rest,
  });
  const files = (shape) => ({ result: { files: z.array(z.object(shape)) } });
  const [path, state] = [z.string(), z.enum(['here', 'absent'])];

  test.each([
    ['a.b is gone', { name: 'a.c' }],
    ['a.b is now a query', { job: false }],
    ['a.b params.jobs is gone', { params: { jobs: null } }],
    ['a.b params.jobs is newly required', { params: { jobs: z.int().min(1).max(8) } }],
    ['a.b params.more is newly required', { params: { more: z.string() } }],
    ['a.b params.jobs is narrowed by maximum', { params: { jobs: z.int().min(1).max(4).optional() } }],
    ['a.b params.dataset is narrowed by minLength', { params: { dataset: z.string().min(2) } }],
    ['a.b params.dataset is narrowed by pattern', { params: { dataset: z.string().regex(/^\//) } }],
    ['a.b params.dataset no longer takes other values', { params: { dataset: z.enum(['x']) } }],
    ['a.b params.dataset was string and is array', { params: { dataset: z.array(z.string()) } }],
    ['a.b params.how no longer takes fetch', { params: { how: z.enum(['merge']).default('merge') } }],
    ['a.b params.how has another default', { params: { how: z.enum(['merge', 'fetch']).default('fetch') } }],
    ['a.b params.endpoint was string or null and is string', { params: { endpoint: z.string() } }],
    [
      'a.b params.moves[].to is gone',
      { params: { moves: z.array(z.strictObject({ from: path })).optional() } },
    ],
    [
      'a.b params.fields.* was string and is number',
      { params: { fields: z.record(z.string(), z.number()).optional() } },
    ],
    ['a.b result.done is gone', { result: { done: null } }],
    ['a.b result.note is gone', { result: { note: null } }],
    ['a.b result.done is now optional', { result: { done: z.number().optional() } }],
    ['a.b result.done was number and is string', { result: { done: z.string() } }],
    ['a.b result.done was number and is number or null', { result: { done: z.number().nullable() } }],
    ['a.b result.done was number and is anything', { result: { done: z.unknown() } }],
    ['a.b result.files[].path is gone', files({ name: path, state })],
    ['a.b result.files[].state is no longer ever absent', files({ path, state: z.enum(['here', 'away']) })],
    [
      'a.b result.range[1] was number and is string',
      { result: { range: z.tuple([z.number(), z.string()]) } },
    ],
    ['a.b result.tree.name was string and is number', { result: { tree: tree(z.number()) } }],
  ])('finds that %s', (finding, change) => {
    expect(contractBreaks([method()], [method(change)])[0]).toBe(finding);
  });

  test.each([
    ['an optional parameter', { params: { more: z.string().optional() } }],
    ['a parameter that is no longer required', { params: { dataset: z.string().optional() } }],
    ['a wider range', { params: { jobs: z.number().min(0).optional() } }],
    ['another choice', { params: { how: z.enum(['merge', 'fetch', 'rebase']).default('merge') } }],
    ['another type of parameter', { params: { dataset: z.union([z.string(), z.array(z.string())]) } }],
    ['a field', files({ path, state, size: z.number() })],
    ['a state', files({ path, state: z.enum(['here', 'absent', 'unknown']) })],
    ['a result that is now always there', { result: { commit: z.string(), note: z.string() } }],
  ])('lets %s pass, and a new method', (_, change) => {
    expect(contractBreaks([method()], [method({ name: 'a.new' }), method(change)])).toEqual([]);
  });
});
