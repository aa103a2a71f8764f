import { Parser } from 'htmlparser2';
import type { PhrasingContent } from 'mdast';
import { DEEPEST, tooDeep } from './limits';

const HIDDEN = /^(script|style|title|iframe|object|svg|math|template|noscript|textarea|select)$/;
const BLOCKS = /^(p|div|li|tr|summary|details|center)$/;

interface Element {
  tag: string;
  attributes: Record<string, string>;
  children: PhrasingContent[];
}

function convert({ tag, attributes, children }: Element): PhrasingContent[] {
  const space: PhrasingContent = { type: 'text', value: ' ' };
  if (tag === 'img') return [{ type: 'image', url: attributes.src ?? '', alt: attributes.alt ?? '' }];
  if (tag === 'br') return [{ type: 'break' }];
  if (children.length === 0 || HIDDEN.test(tag)) return [];
  if (tag === 'a') return [{ type: 'link', url: attributes.href ?? '', children }];
  if (/^(b|strong|h\d|th)$/.test(tag)) return [{ type: 'strong', children }, space];
  if (BLOCKS.test(tag)) return [...children, { type: 'break' }];
  return tag === 'td' ? [...children, space] : children;
}

/**
 * HTML never reaches the page: its text, links and images become Markdown, and the rest is dropped.
 * A browser's parser would not do: it repeats unclosed tags in every later paragraph, so a few lines can make millions.
 */
export function htmlAsMarkdown(html: string): PhrasingContent[] {
  const top: PhrasingContent[] = [];
  const open: Element[] = [];
  const add = (node: PhrasingContent): void => void (open.at(-1)?.children ?? top).push(node);
  new Parser({
    onopentag(tag, attributes) {
      if (open.push({ tag, attributes, children: [] }) > DEEPEST) throw tooDeep();
    },
    ontext: (value) => add({ type: 'text', value }),
    onclosetag(tag) {
      // A tag that the end of the text cuts off is closed without having been opened.
      const closed = open.at(-1)?.tag === tag && open.pop();
      for (const node of closed ? convert(closed) : []) add(node);
    },
  }).end(html);
  return top;
}
