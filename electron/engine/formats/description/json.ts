import {
  applyEdits,
  findNodeAtLocation,
  modify,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { withoutNotFinite } from '../not-finite';
import { badSyntax, nestedTooDeeply, requireFields, type Syntax } from './syntax';

function plainValue(node: Node | undefined, text: string): unknown {
  const children = node?.children ?? [];
  if (node?.type === 'array') return children.map((child) => plainValue(child, text));
  if (node?.type === 'number') return text.slice(node.offset, node.offset + node.length);
  if (node?.type !== 'object') return node?.value;
  return Object.fromEntries(
    children.map(({ children: [key, value] = [] }) => [key?.value, plainValue(value, text)]),
  );
}

/** Comments and a last comma are passed over, since editors leave them. */
export const json: Syntax = {
  parse(text, name) {
    if (text.trim() === '') return {};
    const errors: ParseError[] = [];
    try {
      // A number is read from `text` by its place, so a stand-in of the same length gives the word back.
      const strict = withoutNotFinite(text, ({ length }) => '1'.repeat(length));
      const tree = parseTree(strict, errors, { allowTrailingComma: true });
      const [first] = errors;
      if (!first) return requireFields(plainValue(tree, text), name);
      const why = printParseErrorCode(first.error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase();
      throw badSyntax(name, text, first.offset, `is not valid JSON (${why})`);
    } catch (error) {
      throw error instanceof RangeError ? nestedTooDeeply(name) : error;
    }
  },

  *withValue(text, place, value) {
    const indent = /^[ \t]+(?=")/m.exec(text)?.[0];
    const tree = parseTree(text);
    const old = tree && findNodeAtLocation(tree, place);
    const isOneLine = (node?: Node): boolean =>
      !!node?.children?.length && !text.slice(node.offset, node.offset + node.length).includes('\n');
    // The library would lay out anew every line that it touches.
    if (old && value !== undefined) {
      const margin = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', old.offset) + 1))?.[0];
      const laidOut = JSON.stringify(value, null, indent ?? 2);
      const content =
        isOneLine(old) || isOneLine(tree)
          ? laidOut.replace(/(,?)\n\s*/g, (_, comma: string) => comma && ', ')
          : laidOut.replaceAll('\n', `\n${margin}`);
      yield applyEdits(text, [{ offset: old.offset, length: old.length, content }]);
    }
    const last = tree?.children?.at(-1);
    if (!old && last && place.length === 1 && !isOneLine(tree)) {
      const field = `${JSON.stringify(place[0])}: ${JSON.stringify(value, null, indent ?? 2)}`;
      const content = `,${`\n${field}`.replaceAll('\n', `\n${indent ?? ''}`)}`;
      yield applyEdits(text, [{ offset: last.offset + last.length, length: 0, content }]);
    }
    const formattingOptions = { insertSpaces: true, tabSize: 2, eol: '\n' };
    yield applyEdits(text, modify(text, place, value, last ? {} : { formattingOptions }));
  },
};
