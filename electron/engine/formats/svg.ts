import { unescape as percentDecoded } from 'node:querystring';
import { Parser } from 'htmlparser2';
import { tooLarge } from './refusals';

const MAX_ELEMENTS = 1e6;
const MAX_LEVELS = 250;

/** An element with an id. Those without one are counted with the nearest part around them. */
interface Part {
  elements: number;
  /** The parts in it, and the ids that it copies, or is clipped, masked, marked or filled with. */
  uses: (Part | string)[];
  /** How many elements drawing it takes; `null` while they are being counted. */
  drawn?: number | null;
}

const ADDRESS_OF_ID = /^\s*#(\S+)/g;
const URL_OF_ID = /url\(\s{0,20}["']?#([^"')\s]{1,500})/g;

function idsUsedBy(name: string, attributes: Record<string, string>): string[] {
  if (name === 'a') return [];
  return Object.entries(attributes).flatMap(([key, value]) =>
    Array.from(value.matchAll(/(^|:)href$/.test(key) ? ADDRESS_OF_ID : URL_OF_ID), ([, id = '']) =>
      percentDecoded(id),
    ),
  );
}

const tooDeep = (): Error => tooLarge(`This drawing has more than ${MAX_LEVELS} levels`);
const tooMany = (): Error => tooLarge('This drawing has more than a million parts');

function parse(text: string): { root: Part; byId: Map<string, Part> } {
  const root: Part = { elements: 0, uses: [] };
  const byId = new Map<string, Part>();
  const open: Part[] = [];
  let count = 0;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const { id } = attributes;
        let part = open.at(-1) ?? root;
        // A gradient is worked out once, however many shapes it fills.
        if (id && !name.endsWith('Gradient') && !byId.has(id)) {
          const outer = part;
          part = { elements: 0, uses: [] };
          outer.uses.push(part);
          byId.set(id, part);
        }
        part.elements++;
        for (const used of idsUsedBy(name, attributes)) part.uses.push(used);
        if (open.push(part) > MAX_LEVELS) throw tooDeep();
        if (++count > MAX_ELEMENTS) throw tooMany();
      },
      onclosetag: () => open.pop(),
    },
    { xmlMode: true },
  );
  parser.end(text);
  return { root, byId };
}

/** Refuses a drawing whose parts repeat one another so often that a browser would run out of memory or time. */
export function requireDrawable(text: string): void {
  // Illustrator names its namespaces and styles with entities, which is harmless. One with markup would escape the count.
  if (/<!ENTITY\s[^"'<]{0,500}("[^"&<]*|'[^'&<]*)[&<]/.test(text))
    throw tooLarge('This drawing is built from nested definitions');
  const { root, byId } = parse(text);
  const drawn = (used: Part | string, level: number): number => {
    const part = typeof used === 'string' ? byId.get(used) : used;
    if (!part) return 0;
    if (part.drawn === null) throw tooLarge('This drawing contains itself');
    if (part.drawn !== undefined) return part.drawn;
    if (level > MAX_LEVELS) throw tooDeep();
    part.drawn = null;
    part.drawn = part.uses.reduce((total: number, inner) => total + drawn(inner, level + 1), part.elements);
    if (part.drawn > MAX_ELEMENTS) throw tooMany();
    return part.drawn;
  };
  drawn(root, 0);
}

/** A drawing that stood in another file, as a data URL. In an <img> it runs and loads nothing. */
export function drawingUrl(text: string): string {
  requireDrawable(text);
  // HTML needs no namespaces and knows more entities than XML does.
  const named = text.replaceAll('&nbsp;', '\u00a0').replace(/<svg\b[^<>]*/i, (tag) => {
    const spaces = { xmlns: '2000/svg', 'xmlns:xlink': '1999/xlink' };
    const lacking = Object.entries(spaces).filter(([name]) => !tag.includes(`${name}=`));
    return `<svg${lacking.map(([name, space]) => ` ${name}="http://www.w3.org/${space}"`).join('')}${tag.slice(4)}`;
  });
  return `data:image/svg+xml;base64,${Buffer.from(named).toString('base64')}`;
}
