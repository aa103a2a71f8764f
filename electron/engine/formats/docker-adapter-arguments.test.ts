import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAdapterArguments } from './docker-adapter-arguments';

test('options in either spelling are read, and every word after the image belongs to the command', () => {
  const word = fc.oneof(fc.string(), fc.constantFrom('--config', '--repo-tag=a=b', '-v', 'run'));
  fc.assert(
    fc.property(word, word, fc.array(word), fc.boolean(), (repoTag, config, command, joined) => {
      const options = joined
        ? [`--repo-tag=${repoTag}`, `--config=${config}`]
        : ['--config', config, '--repo-tag', repoTag];
      expect(parseAdapterArguments(['-v', 'run', ...options, 'image', ...command])).toEqual({
        folder: 'image',
        command,
        repoTag,
        config,
      });
    }),
    { seed: 7 },
  );
  expect(() => parseAdapterArguments(['save', 'image'])).toThrow('only the "run" command');
  expect(() => parseAdapterArguments(['run', '--config'])).toThrow('no image');
});
