import { LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { escapeBraces, escapeGlob } from '@shared/run-text';
import { quote } from '@shared/shell';
import type { Step } from '../../model/runs/step';

/** Plain words stand in for the item while a step is composed, so that this is done once for all items. */
const STAND_IN = /LadingItem(Path|Name)0/g;
const VARIABLES = { Path: 'item', Name: 'item_name' };
type Part = keyof typeof VARIABLES;

export function withStandIns(typed: string): string {
  return typed.replace(/\{\{item\}\}|(?<!\$)\{item(\.name)?\}/g, (token, name) =>
    token.startsWith('{{') ? token : `LadingItem${name ? 'Name' : 'Path'}0`,
  );
}

const partOf = (item: string, part: Part): string => (part === 'Name' ? baseName(item) : item);

/** For a message, or anything else that is not interpreted. */
export function fillText(text: string, item: string, encode = (value: string): string => value): string {
  return text.replace(STAND_IN, (_, part: Part) => encode(partOf(item, part)));
}

/** The quotes that are open at the end of a piece of shell text, and where the outermost began. */
function openQuote(text: string): { quote?: string; from: number } {
  const open: string[] = [];
  let from = 0;
  for (let at = 0; at < text.length; at++) {
    const [character = '', inside] = [text[at], open.at(-1)];
    if (open.length === 0) from = at;
    if (character === inside) open.pop();
    else if (inside === "'") continue;
    else if (character === '\\') at++;
    else if (text.startsWith('$(', at)) open.push(')');
    else if (character === '"' || (character === "'" && inside !== '"')) open.push(character);
  }
  return { quote: open.at(-1), from: open.length > 0 ? from : text.length };
}

/** Text that another interpreter will read: the argument of `sh -c`, `perl -e` or `eval`. */
const CODE_FOLLOWS = /(?:(?:sh|python[\d.]*|perl|ruby|node|Rscript)\s+(?:-\S+\s+)*-\w*[ce]|\beval)\s+\S*$/;

/** A name that is not plain goes in a variable, whose value the shell never parses, whatever surrounds it. */
function fillCommand(cmd: string, item: string): string {
  const used = new Set<Part>();
  const filled = cmd.replace(STAND_IN, (_, part: Part, at: number) => {
    const value = partOf(item, part);
    if (quote(value) === value) return value;
    const { quote: open, from } = openQuote(cmd.slice(0, at));
    if (process.platform === 'win32' || CODE_FOLLOWS.test(cmd.slice(0, from))) {
      throw new LadingError(
        'unsafe-item',
        `The name "${item}" would be read as code at this place in the command. Pass it as an argument, as in: sh -c 'wc "$1"' - {item}`,
      );
    }
    used.add(part);
    const variable = `\${{${VARIABLES[part]}}}`;
    return open === '"' ? variable : open === "'" ? `'"${variable}"'` : `"${variable}"`;
  });
  return (
    [...used].map((part) => `${VARIABLES[part]}=${escapeBraces(quote(partOf(item, part)))}; `).join('') +
    filled
  );
}

/** One item's step. An output is not escaped: until it exists, its pattern is what `{outputs}` gives. */
export function stepFor(step: Step, item: string): Step {
  return {
    ...step,
    cmd: fillCommand(step.cmd, item),
    inputs: step.inputs.map((input) => fillText(input, item, (value) => escapeBraces(escapeGlob(value)))),
    outputs: step.outputs.map((output) => fillText(output, item, escapeBraces)),
  };
}
