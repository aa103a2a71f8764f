import { LadingError } from '@shared/errors';

// The part of Python's format strings that applies to text: `{name}`, `{0}`, `{name!l}`, `{name:0>3}`, `{{`.

const LONGEST_FORMAT = 4096;
const SPEC = /^(?:(.)?([<>^]))?([1-9]\d{0,2})?(?:\.(\d{1,3}))?s?$/u;

interface Field {
  /** A column's position, or the name of a special field. */
  source: number | string;
  shape(value: string): string;
}

export interface Format {
  sources: (number | string)[];
  /** The column, if the format is that and nothing else. */
  soleColumn: number | undefined;
  fill(lookUp: (source: number | string) => string): string;
}

/** By its name, else by the one name that differs only in case, else by its position. */
export function findColumn(columns: string[], name: string): number | undefined {
  if (columns.includes(name)) return columns.indexOf(name);
  const alike = columns.flatMap((column, at) =>
    column.toLowerCase() === name.trim().toLowerCase() ? [at] : [],
  );
  if (alike.length === 1) return alike[0];
  return /^\d+$/.test(name) && Number(name) < columns.length ? Number(name) : undefined;
}

export function listColumns(columns: string[]): string {
  return `The columns are ${columns.slice(0, 30).join(', ')}${columns.length > 30 ? ' and others' : ''}.`;
}

function shaper(lower: boolean, [, fill = ' ', align = '<', width = '0', cut]: string[]): Field['shape'] {
  return (value) => {
    const letters = [...(lower ? value.toLowerCase() : value)].slice(0, cut ? Number(cut) : undefined);
    const room = Math.max(0, Number(width) - letters.length);
    const before = align === '>' ? room : align === '^' ? room >> 1 : 0;
    return fill.repeat(before) + letters.join('') + fill.repeat(room - before);
  };
}

/** `what` names the format in errors, and `special` matches the fields that it may use besides columns. */
export function parseFormat(text: string, what: string, columns: string[], special = /^(?!)/): Format {
  const refuse = (why: string): never => {
    throw new LadingError('bad-format', `The ${what} format ${why}`);
  };
  const field = (inner: string): Field => {
    const whole = findColumn(columns, inner);
    if (whole !== undefined) return { source: whole, shape: (value) => value };
    const [, name = '', conversion = 's', spec = ''] = /^([^!:]*)(?:!([^:]*))?(?::(.*))?$/s.exec(inner) ?? [];
    const source = special.test(name) ? name : findColumn(columns, name);
    const layout = SPEC.exec(spec);
    if (source === undefined) return refuse(`uses {${name}}, which is not a column. ${listColumns(columns)}`);
    if (!layout || !/^[ls]$/.test(conversion))
      return refuse(`has {${inner}}. After a name come only !l for lower case, or a padding such as :0>3.`);
    return { source, shape: shaper(conversion === 'l', layout) };
  };
  if (text.length > LONGEST_FORMAT) refuse(`is longer than ${LONGEST_FORMAT} characters.`);
  const parts = (text.match(/\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+/g) ?? []).map((token): string | Field => {
    if (token === '{' || token === '}')
      return refuse(`has a lone ${token}. Write it twice to keep it as text.`);
    if (token === '{{' || token === '}}') return token.slice(1);
    return token.startsWith('{') ? field(token.slice(1, -1)) : token;
  });
  const sources = parts.flatMap((part) => (typeof part === 'string' ? [] : [part.source]));
  return {
    sources,
    soleColumn: parts.length === 1 && typeof sources[0] === 'number' ? sources[0] : undefined,
    fill: (lookUp) =>
      parts.map((part) => (typeof part === 'string' ? part : part.shape(lookUp(part.source)))).join(''),
  };
}
