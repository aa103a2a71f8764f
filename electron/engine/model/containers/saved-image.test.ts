import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../../../e2e/support/sandbox';
import { writeFiles } from '../../../../e2e/support/tools';
import { imageId } from './saved-image';

test('any manifest gives an image id or a named error', async () => {
  const folder = scratch();
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.constantFrom('c.json', '../c.json', '', [], ['tag']),
  );
  const entry = fc.record({ Config: value, RepoTags: value, Layers: value });
  const property = fc.asyncProperty(fc.oneof(value, fc.array(entry, { maxLength: 2 })), async (manifest) => {
    writeFiles(folder, { 'manifest.json': JSON.stringify(manifest), 'c.json': '{}' });
    const outcome = await imageId(folder, { repoTag: 'tag' }).catch((error) => error);
    if (!(outcome instanceof LadingError)) expect(outcome).toMatch(/^sha256:44136fa3/);
  });
  const whole = [{ Config: 'c.json', RepoTags: ['tag'], Layers: [] }];
  await fc.assert(property, { seed: 9, numRuns: 500, examples: [[whole]] });
});
