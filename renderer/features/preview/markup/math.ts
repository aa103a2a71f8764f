import type { Element, ElementContent } from 'hast';
import { Parser } from 'htmlparser2';
import katex from 'katex';
import { DEEPEST } from './limits';

const LONGEST = 10_000;
const CODE_OR_DISPLAY =
  /(```[\s\S]*?```|`[^`\n]*`|\$(?!\$)[^$\n]*\$)|\$\$([\s\S]+?)\$\$|\\begin\{([a-z]+\*?)\}[\s\S]*?\\end\{\3\}/g;

/** Jupyter lets a displayed formula start and end anywhere, or be a bare environment. The parser wants one line. */
export function withPlainDisplays(text: string): string {
  return text.replace(CODE_OR_DISPLAY, (whole, other?: string, formula?: string) =>
    other ? whole : `$$${(formula ?? whole).replace(/(?<!\\)%.*\n/g, '\n').replaceAll('\n', ' ')}$$`,
  );
}

/** A formula as MathML. One that cannot be set stays as it is written. */
export function typeset(tex: string, displayMode: boolean): ElementContent[] {
  const root: Element = { type: 'element', tagName: 'span', properties: {}, children: [] };
  const open = [root];
  try {
    if (tex.length > LONGEST) throw new RangeError();
    const markup = katex.renderToString(tex, {
      output: 'mathml',
      displayMode,
      strict: 'ignore',
      maxSize: 50,
    });
    const parser = new Parser(
      {
        onopentag(tagName, properties) {
          const element: Element = { type: 'element', tagName, properties, children: [] };
          if (tagName !== 'annotation') open.at(-1)?.children.push(element);
          if (open.push(element) > DEEPEST) throw new RangeError();
        },
        ontext: (value) => open.at(-1)?.children.push({ type: 'text', value }),
        onclosetag: () => open.pop(),
      },
      { xmlMode: true },
    );
    parser.end(markup);
    return root.children;
  } catch {
    const mark = displayMode ? '$$' : '$';
    return [{ ...root, tagName: 'code', children: [{ type: 'text', value: mark + tex + mark }] }];
  }
}
