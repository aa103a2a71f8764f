import { isDeepStrictEqual } from 'node:util';
import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type Pair,
  parseDocument,
  stringify,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { badSyntax, nestedTooDeeply, type Place, requireFields, type Syntax, valueAt } from './syntax';

// The library would print the whole file anew. So a value is cut into the text, and all around it stays as it is.

function documentOf(text: string): Document {
  // Its check for repeated keys takes quadratic time.
  const document = parseDocument(text, {
    keepSourceTokens: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: 'error',
  });
  return document as Document;
}

function plainData(document: Document): unknown {
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'number' || node.value instanceof Date) node.value = node.source;
    },
  });
  return document.toJS() ?? {};
}

const lineStart = (text: string, at: number): number => (at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1);
const lineEnd = (text: string, at: number): number => `${text}\n`.indexOf('\n', at);
const startOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);
const splice = (text: string, from: number, to: number, part: string): string =>
  text.slice(0, from) + part + text.slice(to);
const commentsIn = (lines: string): string => lines.match(/\n[ \t]*#.*/g)?.join('') ?? '';

/** Where a node's last character is, before any comment or empty line. */
function endOf(text: string, node: unknown): number {
  if (isPair(node)) return Math.max(endOf(text, node.value), endOf(text, node.key));
  if (isCollection(node) && !node.flow) return endOf(text, node.items.at(-1));
  return isNode(node) ? text.slice(0, node.range?.[1]).trimEnd().length : 0;
}

/** Readers of YAML 1.1, such as Python's, would take an unquoted `no` or `2024-01-01` for something else. */
const STYLE = { lineWidth: 0, version: '1.1', aliasDuplicateObjects: false } as const;

/** Every line but the first is moved to `column`. */
function printed(text: string, value: unknown, column: number): string {
  const indentSeq = !/^- /m.test(text);
  return stringify(value, { ...STYLE, indentSeq })
    .trimEnd()
    .replace(/\n(?!\n)/g, `\n${' '.repeat(column)}`);
}

/** An item that stays keeps its lines, and the comments above it. */
function withItems(text: string, list: YAMLSeq, before: unknown[], after: unknown[]): string {
  const first = startOf(list);
  const column = first - lineStart(text, first);
  const from = lineStart(text, first) - 1;
  const ends = list.items.map((item) => lineEnd(text, endOf(text, item)));
  const left = new Map(ends.map((end, index) => [index, text.slice(ends[index - 1] ?? from, end)]));
  const lines = after.map((item) => {
    const index = [...left.keys()].find((one) => isDeepStrictEqual(before[one], item)) ?? -1;
    const kept = left.get(index);
    left.delete(index);
    return kept ?? `\n${' '.repeat(column)}${printed(text, [item], column)}`;
  });
  return splice(text, from, ends.at(-1) ?? from, [...lines, ...[...left.values()].map(commentsIn)].join(''));
}

function withPair(text: string, pair: Pair, key: string, value: unknown): string {
  const [from, to] = [
    startOf(pair.key),
    Math.max(endOf(text, pair), text.indexOf(':', endOf(text, pair.key)) + 1),
  ];
  const [start, end] = [lineStart(text, from), lineEnd(text, to)];
  const inner = isCollection(pair.value) ? commentsIn(text.slice(from, to)) : '';
  const remark = text.slice(to, end);
  if (value === undefined) {
    const left = [remark.trim(), inner.slice(1)].filter(Boolean).map((line) => `${line}\n`);
    return splice(text, start, end + 1, left.join(''));
  }
  const isFlowList = isSeq(pair.value) && pair.value.flow && pair.value.items.length > 0;
  const part = isFlowList
    ? `${key}: ${stringify(value, { ...STYLE, collectionStyle: 'flow', flowCollectionPadding: false }).trimEnd()}`
    : printed(text, { [key]: value }, from - start);
  // After a block of text, a remark would become part of it.
  return splice(text, from, end, part.replace(/$/m, () => remark) + inner);
}

function withNewPair(text: string, map: YAMLMap, key: string, value: unknown): string {
  const column = startOf(map) - lineStart(text, startOf(map));
  const end = lineEnd(text, endOf(text, map));
  return splice(text, end, end, `\n${' '.repeat(column)}${printed(text, { [key]: value }, column)}`);
}

function cutIn(text: string, place: Place, value: unknown): string | null {
  const document = documentOf(text);
  const key = String(place.at(-1));
  if (document.contents === null)
    return `${text.replace(/[^\n]$/, '$&\n')}${printed(text, { [key]: value }, 0)}\n`;
  const map = place.length > 1 ? document.getIn(place.slice(0, -1)) : document.contents;
  if (!isMap(map) || map.flow) return null;
  const pair = map.items.find((one) => isScalar(one.key) && one.key.value === key);
  if (!pair) return withNewPair(text, map, key, value);
  if (!isSeq(pair.value) || pair.value.flow || !Array.isArray(value)) return withPair(text, pair, key, value);
  return withItems(text, pair.value, valueAt(plainData(document), place) as unknown[], value);
}

export const yaml: Syntax = {
  parse(text, name) {
    let data: unknown;
    const document = documentOf(text);
    const [first] = document.errors;
    if (first)
      throw badSyntax(name, text, first.pos[0], `is not valid YAML (${first.message.split(/[;\n]/)[0]})`);
    try {
      // A value that holds itself fails here.
      data = JSON.parse(JSON.stringify(plainData(document)));
    } catch (error) {
      const alias = /^Unresolved alias.*: (.*)/.exec((error as Error).message)?.[1];
      if (alias === undefined) throw nestedTooDeeply(name);
      throw badSyntax(
        name,
        text,
        text.indexOf(`*${alias}`),
        'has a value that starts with *, and needs quotes',
      );
    }
    return requireFields(data, name);
  },

  *withValue(text, place, value) {
    const cut = cutIn(text, place, value);
    if (cut !== null) yield cut;
    // For flow style and other rare forms. Comments and order still stay.
    const document = documentOf(text);
    if (value === undefined) document.deleteIn(place);
    else document.setIn(place, document.createNode(value));
    yield document.toString({ lineWidth: 0, indentSeq: !/^- /m.test(text) });
  },
};
