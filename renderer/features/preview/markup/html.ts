import { Parser } from 'htmlparser2';
import type { RootContent } from 'mdast';
import { DEEPEST, tooDeep } from './limits';

const HIDDEN = /^(script|style|title|iframe|object|svg|math|template|noscript|textarea|select|video|audio)$/;
/** Hidden, but with nothing in them that a reader would miss. */
const UNSEEN = /^(style|title|template|noscript)$/;
const BLOCKS = /^(p|div|summary|details|center|dt|dd|figure|figcaption|section|blockquote|h\d)$/;
const ONLY_STYLE =
  /^(a|b|strong|br|hr|img|pre|span|font|small|big|u|mark|abbr|dl|picture|html|head|body|col|colgroup)$/;
/** The tags that carry meaning, as `<sup>` does in 10<sup>-3</sup>, and what each becomes. */
const KEPT = new Map<string, string>([
  ...'sup sub del ins em code ul ol li table caption thead tbody tfoot tr th td'
    .split(' ')
    .map((tag): [string, string] => [tag, tag]),
  ...Object.entries({ i: 'em', s: 'del', strike: 'del', kbd: 'code', tt: 'code', samp: 'code' }),
]);

interface Element {
  tag: string;
  attributes: Record<string, string>;
  children: RootContent[];
}

/** A node that is drawn as the element `tag`. */
export const drawnAs = (tag: string, children: RootContent[], properties = {}): RootContent =>
  ({ type: 'emphasis', children, data: { hName: tag, hProperties: properties } }) as RootContent;

const textOf = (node: RootContent): string =>
  'children' in node ? node.children.map(textOf).join('') : 'value' in node ? node.value : '\n';

function convert({ tag, attributes, children }: Element, leftOut: Set<string>): RootContent[] {
  const count = (name: string): number | undefined => Math.min(1000, Number(attributes[name])) || undefined;
  // Word and Google Docs write them as styles.
  const shifted = /vertical-align\s*:\s*(sup|sub)/i.exec(attributes.style ?? '')?.[1]?.toLowerCase();
  const kept = KEPT.get(tag === 'span' && shifted ? shifted : tag);
  if (kept)
    return [
      drawnAs(kept, children, {
        colSpan: count('colspan'),
        rowSpan: count('rowspan'),
        start: Number(attributes.start) || undefined,
      }),
    ];
  if (tag === 'img') return [{ type: 'image', url: attributes.src ?? '', alt: attributes.alt ?? '' }];
  if (tag === 'br') return [{ type: 'break' }];
  if (HIDDEN.test(tag) && !UNSEEN.test(tag)) leftOut.add(tag);
  if (children.length === 0 || HIDDEN.test(tag)) return [];
  if (tag === 'pre') return [{ type: 'code', value: children.map(textOf).join('') }];
  if (tag === 'a') return [{ type: 'link', url: attributes.href ?? '', children } as RootContent];
  const inner = /^(b|strong|h\d)$/.test(tag) ? [drawnAs('strong', children)] : children;
  return BLOCKS.test(tag) ? [drawnAs('div', inner)] : inner;
}

/** `sub-<label>` names a placeholder, not an element. */
function withPlaceholders(html: string, closed: Set<string>): string {
  return html.replace(/<\/?([a-z][\w-]*)(?![\w-])[^<>="']*>/gi, (written, name: string) => {
    const tag = name.toLowerCase();
    const isElement = KEPT.has(tag) || BLOCKS.test(tag) || ONLY_STYLE.test(tag) || closed.has(tag);
    return isElement ? written : `&lt;${written.slice(1)}`;
  });
}

/** The tags that some HTML closes. */
export const closedIn = (html: string): Set<string> =>
  new Set(Array.from(html.matchAll(/<\/([a-z][\w-]*)/gi), ([, tag = '']) => tag.toLowerCase()));

/**
 * HTML never reaches the page: its text, links, images, lists and tables become Markdown, and `leftOut` gets the tags
 * whose content is dropped. A tag may hold the Markdown that follows it among `nodes`.
 * A browser's parser would not do: it repeats unclosed tags in every later paragraph, so a few lines can make millions.
 */
export function htmlAsMarkdown(
  nodes: RootContent[],
  closed: Set<string>,
  leftOut: Set<string>,
): RootContent[] {
  const top: RootContent[] = [];
  const open: Element[] = [];
  const add = (node: RootContent): void => void (open.at(-1)?.children ?? top).push(node);
  const parser = new Parser({
    onopentag(tag, attributes) {
      if (open.push({ tag, attributes, children: [] }) > DEEPEST) throw tooDeep();
    },
    ontext: (value) => add({ type: 'text', value }),
    onclosetag(tag) {
      // A tag that the end of the text cuts off is closed without having been opened.
      const element = open.at(-1)?.tag === tag && open.pop();
      for (const node of element ? convert(element, leftOut) : []) add(node);
    },
  });
  for (const node of nodes) {
    if (node.type === 'html') parser.write(withPlaceholders(node.value, closed));
    else add(node);
  }
  parser.end();
  return top;
}
