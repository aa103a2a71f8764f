import { formatNumber } from '@shared/format';
import type { Element, Root } from 'hast';
import type { Nodes, Parent, RootContent, Root as Source } from 'mdast';
import { toHast } from 'mdast-util-to-hast';
import remarkGfm from 'remark-gfm';
import remarkMath from 'remark-math';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { highlight } from './code';
import { closedIn, drawnAs, htmlAsMarkdown } from './html';
import { DEEPEST, type Dialect, MOST_PARTS, type Page, PastLimit, tooDeep } from './limits';
import { typeset, withPlainDisplays } from './math';

const MOST_LINKED_CHARACTERS = 10e6;
/** Each is read from the dataset and held in memory. */
const MOST_IMAGES = 50;
const HOLDS_BLOCKS = /^(root|blockquote|listItem|footnoteDefinition)$/;

// With single tildes, "~5 to~10" would be struck through.
const parser = unified().use(remarkParse).use(remarkGfm, { singleTilde: false }).freeze();
const withMath = parser().use(remarkMath);

function replaceHtml(parent: Parent, convert: (nodes: RootContent[]) => RootContent[], depth = 0): void {
  if (depth > DEEPEST) throw tooDeep();
  for (const node of parent.children) if ('children' in node) replaceHtml(node, convert, depth + 1);
  if (!parent.children.some(({ type }) => type === 'html')) return;
  parent.children = HOLDS_BLOCKS.test(parent.type)
    ? parent.children.flatMap((node) => {
        const children = node.type === 'html' && convert([node]);
        return children ? (children.length > 0 ? [drawnAs('div', children)] : []) : [node];
      })
    : convert(parent.children);
}

/** Keeps what Markdown would drop from a value: the stars of 64*64*32 or T2*, and cells beyond a table's header. */
function keepValues(source: Source, text: string): Source {
  for (const node of everyNode<Nodes>(source)) {
    if (node.type === 'table') {
      const width = node.children.reduce((most, row) => Math.max(most, row.children.length), 0);
      node.align = Array.from({ length: width }, (_, at) => node.align?.[at] ?? null);
    }
    if (node.type !== 'emphasis' && node.type !== 'strong') continue;
    const start = node.position?.start.offset ?? 0;
    const stars = node.type === 'strong' ? '**' : '*';
    if (start === 0 || !/^(\d\*|[\p{L})]\*+\d)/u.test(text.slice(start - 1, start + 3))) continue;
    node.children = [{ type: 'text', value: stars }, ...node.children, { type: 'text', value: stars }];
    node.data = { hName: 'span' };
  }
  return source;
}

function parse(text: string, dialect: Dialect): Source {
  if (dialect === 'html') return { type: 'root', children: [{ type: 'html', value: text }] };
  if (dialect === 'markdown') {
    const fenced = text.replace(/^---\r?\n(\w[^\n:]*:[\s\S]*?\n)---\r?\n/, '```yaml\n$1```\n');
    return keepValues(parser.parse(fenced), fenced);
  }
  const plain = withPlainDisplays(text);
  const source = keepValues(withMath.parse(plain), plain);
  for (const node of everyNode<Nodes>(source)) {
    if (node.type !== 'inlineMath' && node.type !== 'math') continue;
    const isDisplayed = plain.startsWith('$$', node.position?.start.offset);
    node.data = { hName: 'span', hChildren: typeset(node.value, isDisplayed) };
  }
  return source;
}

function everyNode<T extends object>(node: T, found: T[] = []): T[] {
  found.push(node);
  if ('children' in node) for (const child of node.children as T[]) everyNode(child, found);
  return found;
}

/** Short rows are filled up to the header's width, and each reference repeats its address, so a few lines can grow without bound. */
function requireDrawable(nodes: Nodes[]): void {
  const lengths = new Map<string, number>();
  for (const node of nodes)
    if (node.type === 'definition' && !lengths.has(node.identifier.toUpperCase()))
      lengths.set(node.identifier.toUpperCase(), node.url.length + (node.title?.length ?? 0));
  let [parts, linked] = [0, 0];
  for (const node of nodes) {
    if (node.type === 'table') parts += node.children.length * (node.align?.length ?? 1);
    else if (node.type !== 'tableCell' && node.type !== 'text') parts++;
    if ('referenceType' in node) linked += lengths.get(node.identifier.toUpperCase()) ?? 0;
  }
  if (parts > MOST_PARTS) throw new PastLimit(`has more than ${formatNumber(MOST_PARTS)} elements`);
  if (linked > MOST_LINKED_CHARACTERS)
    throw new PastLimit('has links of more than 10 million characters in all');
}

function colour(code: Element): void {
  const [text] = code.children;
  const language = /^language-(.*)/.exec(String(code.properties.className))?.[1];
  if (language && text?.type === 'text') code.children = highlight(text.value, language);
}

function turnIntoLink(image: Element): void {
  const { src, alt } = image.properties;
  image.tagName = 'a';
  image.properties = { href: src };
  image.children = [{ type: 'text', value: String(alt || src) }];
}

export function markdownPage(text: string, dialect: Dialect): Page {
  const source = parse(text, dialect);
  const [closed, leftOut] = [closedIn(text), new Set<string>()];
  replaceHtml(source, (nodes) => htmlAsMarkdown(nodes, closed, leftOut));
  requireDrawable(everyNode<Nodes>(source));
  const page = toHast(source) as Root;
  let images = 0;
  for (const node of everyNode<Root | Root['children'][number]>(page)) {
    node.position = undefined;
    if (node.type !== 'element') continue;
    if (node.tagName === 'code') colour(node);
    const isLocalImage = node.tagName === 'img' && !/^[a-z]+:/i.test(String(node.properties.src));
    if (isLocalImage && ++images > MOST_IMAGES) turnIntoLink(node);
  }
  return { tree: page, leftOut: [...leftOut] };
}
