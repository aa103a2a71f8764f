import type { ElementContent } from 'hast';
import matlab from 'highlight.js/lib/languages/matlab';
import { common, createLowlight } from 'lowlight';
import { DEEPEST } from './limits';

const MAX_LENGTH = 100_000;
const MAX_LINE = 2000;

const lowlight = createLowlight({ ...common, matlab });

const fits = (nodes: ElementContent[], levels: number): boolean =>
  nodes.every((node) => node.type !== 'element' || (levels > 0 && fits(node.children, levels - 1)));

/** Some grammars take quadratic time, so long text and long lines stay plain. */
export function highlight(text: string, language: string): ElementContent[] {
  const plain: ElementContent[] = [{ type: 'text', value: text }];
  const affordable = text.length <= MAX_LENGTH && text.split('\n').every((line) => line.length <= MAX_LINE);
  if (!affordable || !lowlight.registered(language)) return plain;
  const coloured = lowlight.highlight(language, text).children as ElementContent[];
  return fits(coloured, DEEPEST) ? coloured : plain;
}
