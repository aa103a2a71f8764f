import { LadingError } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { escapeBraces, escapeGlob, pathFrom } from '@shared/run-text';
import { quote } from '@shared/shell';
import { fillIn, quoteHere } from '../runs/placeholders';
import type { Container } from './list';

type Callable = Pick<Container, 'image' | 'within' | 'callFormat' | 'extraInputs'>;

function refuseOldForm(format: string): void {
  if (!/^\[\s*".*"\s*\]$/s.test(format)) return;
  throw new LadingError(
    'bad-call-format',
    'This call format is a JSON list, an old form. Write it as one line of text.',
  );
}

/** The command and the extra inputs that a record holds for `cmd` in a container, as seen from `folder`. */
export function inContainer(
  { image, within, callFormat, extraInputs }: Callable,
  cmd: string,
  folder: string,
): { cmd: string; extraInputs: string[] } {
  const places = Object.entries({ img: image, img_dspath: within, img_dirpath: parentPath(image) }).map(
    ([name, path]) => [name, pathFrom(folder, path)] as const,
  );
  const spelt = (spell: (path: string) => string): [string, string][] =>
    places.map(([name, path]) => [name, escapeBraces(spell(path))]);
  const word = (path: string): string => (quote(path) === path ? path : quoteHere(path));
  // With no format the image itself is run, by a path that holds in any clone.
  const format = callFormat ?? './{img} {cmd}';
  refuseOldForm(format);
  return {
    cmd: fillIn(format, new Map([...spelt(word), ['cmd', cmd], ['python', 'python3']])),
    extraInputs: ['{img}', ...extraInputs].map((pattern) => fillIn(pattern, new Map(spelt(escapeGlob)))),
  };
}

export function checkCallFormat(callFormat: string): void {
  inContainer({ image: 'image', within: '', callFormat, extraInputs: [] }, 'true', '');
}
