import { stripVTControlCharacters } from 'node:util';
import type { NotebookCell, NotebookOutput } from '@shared/contract/preview';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { withoutNotFinite } from './not-finite';
import { Damage, tooLarge, unsupported } from './refusals';
import { drawingUrl } from './svg';

// Jupyter's notebook formats 3 and 4, as nbformat describes them.

const MAX_TEXT = 200_000;
const MAX_IMAGE = 15e6;
const MAX_OUTPUTS = 200;
const MAX_VALUES = 5e6;
const BITMAPS = ['image/png', 'image/jpeg', 'image/gif', 'image/webp'];
/** Format 3 has short names for the types of an output. */
const OLD_TYPES: Record<string, string> = {
  'image/png': 'png',
  'image/jpeg': 'jpeg',
  'image/svg+xml': 'svg',
  'text/html': 'html',
  'text/latex': 'latex',
  'text/plain': 'text',
  'application/javascript': 'javascript',
  'application/json': 'json',
  'application/pdf': 'pdf',
};

type Fields = Record<string, unknown>;

export interface Notebook {
  format: string;
  language: string;
  /** As they are written; `cellOf` reads one. */
  cells: unknown[];
}

const fieldsOf = (value: unknown): Fields => (value && typeof value === 'object' ? (value as Fields) : {});
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const textOf = (value: unknown, between = ''): string =>
  (Array.isArray(value) ? value : [value]).filter((line) => typeof line === 'string').join(between);
const omitted = (text: string): NotebookOutput => ({ kind: 'omitted', text });
const tooLong = (what: string, text: string): NotebookOutput[] =>
  text.length > MAX_TEXT
    ? [omitted(`The ${what} goes on for ${plural(text.length - MAX_TEXT, 'character')}.`)]
    : [];

/** What a terminal would show: no colour codes, and of a progress bar only its last state. */
function printed(kind: NotebookOutput['kind'], written: string): NotebookOutput[] {
  const lines = written.split('\n').map((line) => line.split('\r').findLast((part) => part !== '') ?? '');
  const text = lines.join('\n');
  const shown = stripVTControlCharacters(text.slice(0, MAX_TEXT)).replace(/\n$/, '');
  return [{ kind, text: shown }, ...tooLong('output', text)];
}

function imageOf(data: Fields): NotebookOutput | undefined {
  const type = [...BITMAPS, 'image/svg+xml'].find((one) => textOf(data[one]));
  if (!type) return undefined;
  const written = textOf(data[type]);
  if (written.length > MAX_IMAGE) return omitted('An image of more than 15 MB is not shown.');
  if (BITMAPS.includes(type))
    return { kind: 'image', text: `data:${type};base64,${written.replace(/\s/g, '')}` };
  try {
    return { kind: 'image', text: drawingUrl(written) };
  } catch (error) {
    if (error instanceof LadingError) return omitted(error.message);
    throw error;
  }
}

/** The richest of an output's forms that needs no script. */
function displayed(data: Fields): NotebookOutput[] {
  const image = imageOf(data);
  if (image) return [image];
  const html = textOf(data['text/html']);
  const needsScript = /<(script|iframe|svg|video|audio)\b/i.test(html) && !/<table\b/i.test(html);
  if (html && html.length <= MAX_TEXT && !needsScript) return [{ kind: 'html', text: html }];
  const markdown = textOf(data['text/markdown'] ?? data['text/latex']);
  if (markdown && markdown.length <= MAX_TEXT) return [{ kind: 'markdown', text: markdown }];
  const others = Object.keys(data).filter((type) => type !== 'text/plain' && data[type] !== undefined);
  return [
    ...(data['text/plain'] === undefined ? [] : printed('text', textOf(data['text/plain']))),
    ...(others.length > 0 ? [omitted(`Not shown: ${others.join(', ').slice(0, 300)}.`)] : []),
  ];
}

function outputOf(output: Fields): NotebookOutput[] {
  const type = output.output_type;
  if (type === 'stream')
    return printed((output.name ?? output.stream) === 'stderr' ? 'stderr' : 'text', textOf(output.text));
  if (type === 'error' || type === 'pyerr') {
    const traceback = textOf(output.traceback, '\n');
    const name = textOf(output.ename);
    const summary = name && traceback.includes(name) ? [] : [`${name}: ${textOf(output.evalue)}`];
    return printed('error', [...summary, traceback].join('\n'));
  }
  if (output.data) return displayed(fieldsOf(output.data));
  const old = Object.entries(OLD_TYPES).map(([full, short]) => [full, output[short] ?? output[full]]);
  const shown = displayed(Object.fromEntries(old));
  return shown.length > 0 ? shown : [omitted('An output of an unknown kind is not shown.')];
}

/** A stream is saved in the portions in which it came, which may end in the middle of a line. */
function joinStreams(outputs: Fields[]): Fields[] {
  const joined: Fields[] = [];
  const streamOf = (output?: Fields): unknown =>
    output?.output_type === 'stream' && (output.name ?? output.stream);
  for (const output of outputs) {
    const last = joined.at(-1);
    if (last && streamOf(output) && streamOf(output) === streamOf(last))
      last.text = (last.text as string) + textOf(output.text);
    else joined.push(streamOf(output) ? { ...output, text: textOf(output.text) } : output);
  }
  return joined;
}

export function cellOf(written: unknown): NotebookCell {
  const cell = fieldsOf(written);
  const type = cell.cell_type;
  const heading =
    type === 'heading' ? `${'#'.repeat([2, 3, 4, 5, 6].find((level) => level === cell.level) ?? 1)} ` : '';
  const source = heading + textOf(cell.source ?? cell.input);
  const outputs = joinStreams(listOf(cell.outputs).map(fieldsOf));
  const count = cell.execution_count ?? cell.prompt_number;
  const attached = Object.entries(fieldsOf(cell.attachments)).flatMap(([name, data]) => {
    const image = imageOf(fieldsOf(data));
    return image?.kind === 'image'
      ? [[`attachment:${encodeURIComponent(Buffer.from(name).toString())}`, image.text]]
      : [];
  });
  return {
    kind: type === 'code' ? 'code' : type === 'markdown' || heading ? 'markdown' : 'raw',
    source: source.slice(0, MAX_TEXT),
    count: typeof count === 'number' ? count : null,
    outputs: [
      ...(/^(code|markdown|raw|heading)$/.test(textOf(type))
        ? []
        : [omitted('This cell is of an unknown kind.')]),
      ...tooLong('cell', source),
      ...outputs.slice(0, MAX_OUTPUTS).flatMap(outputOf),
      ...(outputs.length > MAX_OUTPUTS
        ? [
            omitted(
              `${plural(outputs.length - MAX_OUTPUTS, 'more output is', 'more outputs are')} not shown.`,
            ),
          ]
        : []),
    ],
    attached: Object.fromEntries(attached),
  };
}

/** Each list and object takes many times the memory of its text. */
function requireAffordable(text: string): void {
  const opening = /[[{]/g;
  for (let count = 0; opening.test(text); count++)
    if (count > MAX_VALUES) throw tooLarge('This notebook has more than 5 million lists and objects');
}

function parse(text: string): Fields {
  requireAffordable(text);
  try {
    return fieldsOf(JSON.parse(text));
  } catch {}
  try {
    // No number of an output is shown, so nothing is lost with a NaN.
    return fieldsOf(JSON.parse(withoutNotFinite(text)));
  } catch {
    throw new Damage(
      /^<{7} /m.test(text) ? 'it holds the marks of a merge conflict' : 'it is not valid JSON',
    );
  }
}

export function readNotebook(text: string): Notebook {
  const notebook = parse(text);
  const { nbformat: version, nbformat_minor: minor } = notebook;
  if (typeof version !== 'number') throw new Damage('it does not say which notebook format it has');
  if (version !== 3 && version !== 4) throw unsupported(`notebooks of format ${version}`);
  const sheets = version === 3 ? listOf(notebook.worksheets).map(fieldsOf) : [notebook];
  if (!sheets.every((sheet) => Array.isArray(sheet.cells))) throw new Damage('it has no list of cells');
  const cells = sheets.flatMap((sheet) => listOf(sheet.cells));
  const { language_info, kernelspec } = fieldsOf(notebook.metadata);
  const language =
    fieldsOf(language_info).name ?? fieldsOf(kernelspec).language ?? (version === 3 && 'python');
  return {
    format: `Jupyter notebook ${version}.${typeof minor === 'number' ? minor : 0}`,
    language: textOf(language).slice(0, 100),
    cells,
  };
}
