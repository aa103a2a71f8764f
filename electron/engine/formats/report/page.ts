import { unescape as percentDecoded } from 'node:querystring';
import type { ReportNode } from '@shared/contract/preview';
import { LadingError } from '@shared/errors';
import { Parser } from 'htmlparser2';
import { tooLarge } from '../refusals';
import { drawingUrl, requireDrawable } from '../svg';
import { withoutAddresses } from './css';

const MAX_ELEMENTS = 200_000;
const MAX_LEVELS = 200;
const MAX_DRAWINGS = 2000;

const setOf = (names: string): Set<string> => new Set(names.split(/\s+/));
const TAGS =
  setOf(`a abbr address article aside b bdi big blockquote body br caption center cite code col colgroup dd del
  details dfn div dl dt em figcaption figure font footer h1 h2 h3 h4 h5 h6 header hr i ins kbd label legend li main mark
  nav ol p pre q rp rt ruby s samp section small span strike strong sub summary sup table tbody td tfoot th thead time tr
  tt u ul var wbr math mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow ms mspace msqrt mstyle
  msub msubsup msup mtable mtd mtext mtr munder munderover semantics`);
const ATTRIBUTES =
  setOf(`align alt bgcolor border cellpadding cellspacing class color colspan dir display height hidden
  id lang linethickness mathvariant open reversed rowspan start style title type valign value width`);
const EMPTY = setOf('br col hr wbr img');
/** These have nothing to show, or nothing without a script or a player. */
const UNSEEN = setOf(
  'script noscript style title template link meta base source track param annotation annotation-xml',
);
const CONTROLS = setOf('input select textarea canvas video audio applet frameset');
/** The attribute with the address of each kind of figure. */
const FIGURES = new Map(Object.entries({ img: 'src', object: 'data', embed: 'src', iframe: 'src' }));

type Element = Extract<ReportNode, { type: 'element' }>;

export interface Page {
  title: string;
  body: ReportNode[];
  /** In their order: the text of each sheet that the page holds, or the address of one that it links to. */
  sheets: ({ css: string } | { address: string })[];
  /** The address of each figure. */
  figures: string[];
  leftOut: { scripts: number; controls: number; styles: number };
}

class PageReader {
  readonly page: Page = {
    title: '',
    body: [],
    sheets: [],
    figures: [],
    leftOut: { scripts: 0, controls: 0, styles: 0 },
  };
  /** For each open tag, where its content goes; `null` if it is dropped. */
  private readonly open: { tag: string; into: ReportNode[] | null; close?(): void }[] = [];
  private onText?: (text: string) => void;
  private elements = 0;
  private drawings = 0;
  private readonly parser = new Parser({
    onopentag: (tag, attributes) => this.enter(tag, attributes),
    ontext: (value) => (this.onText ? this.onText(value) : this.addText(value)),
    onclosetag: (tag) => {
      // A tag that the end of the text cuts off is closed without having been opened.
      if (this.open.at(-1)?.tag === tag) this.open.pop()?.close?.();
    },
  });

  constructor(private readonly html: string) {
    this.parser.end(html);
  }

  private get into(): ReportNode[] | null {
    const top = this.open.at(-1);
    return top ? top.into : this.page.body;
  }

  private addText(value: string): void {
    const last = this.into?.at(-1);
    if (last?.type === 'text') last.value += value;
    else this.into?.push({ type: 'text', value });
  }

  private add(tagName: string, attributes: Record<string, string>): Element {
    if (++this.elements > MAX_ELEMENTS) throw tooLarge('This page has more than 200,000 elements');
    const properties = Object.fromEntries(
      Object.entries(attributes).filter(([name]) => ATTRIBUTES.has(name)),
    );
    if (properties.style)
      properties.style = withoutAddresses(properties.style, () => this.page.leftOut.styles++);
    if (tagName === 'a' && attributes.href) properties.href = attributes.href.trim();
    if (tagName === 'a' && attributes.name) properties.id ??= attributes.name;
    const element: Element = { type: 'element', tagName, properties, children: [] };
    this.into?.push(element);
    return element;
  }

  /** Gathers the text of the element that has just begun. */
  private gather(take: (text: string) => void): () => void {
    let text = '';
    this.onText = (part) => {
      text += part;
    };
    return () => {
      this.onText = undefined;
      take(text);
    };
  }

  /** A drawing in the page becomes an image, where it can run and load nothing. */
  private drawing(attributes: Record<string, string>): () => void {
    const { properties } = this.add('img', attributes);
    const start = this.parser.startIndex;
    if (++this.drawings > MAX_DRAWINGS) throw tooLarge('This page holds more than 2,000 drawings');
    return () => {
      try {
        properties.src = drawingUrl(
          this.html.slice(start, this.html.indexOf('>', this.parser.endIndex) + 1 || undefined),
        );
      } catch (error) {
        if (!(error instanceof LadingError)) throw error;
        properties.alt = error.message;
      }
    };
  }

  private figure(address: string, attributes: Record<string, string>): void {
    const { properties } = this.add('img', attributes);
    const [, isBase64, drawing] = /^data:image\/svg[^,]*?(;base64)?,(.*)/is.exec(address) ?? [];
    if (drawing !== undefined)
      requireDrawable(isBase64 ? Buffer.from(drawing, 'base64').toString() : percentDecoded(drawing));
    properties.src = address;
    if (!address.startsWith('data:')) this.page.figures.push(address);
  }

  /** Takes what an element with no visible content gives to the page. Returns what is to be done at its end. */
  private enterClosed(tag: string, attributes: Record<string, string>): (() => void) | undefined {
    const { page } = this;
    const isForScreen = !/^\s*print\s*$/i.test(attributes.media ?? '');
    const address = attributes[FIGURES.get(tag) ?? '']?.trim();
    if (tag === 'svg') return this.drawing(attributes);
    if (tag === 'style' && isForScreen) return this.gather((css) => page.sheets.push({ css }));
    if (tag === 'title')
      return this.gather((title) => {
        page.title ||= title.trim().slice(0, 1000);
      });
    if (tag === 'link' && /^\s*stylesheet\s*$/i.test(attributes.rel ?? '') && attributes.href && isForScreen)
      page.sheets.push({ address: attributes.href.trim() });
    if (tag === 'script') page.leftOut.scripts++;
    if (address) this.figure(address, attributes);
    else if (CONTROLS.has(tag) || FIGURES.has(tag)) page.leftOut.controls++;
    return undefined;
  }

  private enter(tag: string, attributes: Record<string, string>): void {
    if (this.open.length >= MAX_LEVELS)
      throw tooLarge(`This page is nested more than ${MAX_LEVELS} levels deep`);
    if (!this.into) this.open.push({ tag, into: null });
    else if (tag === 'html' || tag === 'head') this.open.push({ tag, into: this.into });
    else if (tag === 'svg' || UNSEEN.has(tag) || CONTROLS.has(tag) || FIGURES.has(tag))
      this.open.push({ tag, close: this.enterClosed(tag, attributes), into: null });
    else {
      const other = tag === 'form' || tag === 'fieldset' ? 'div' : 'span';
      const { children } = this.add(TAGS.has(tag) ? tag : other, attributes);
      this.open.push({ tag, into: EMPTY.has(tag) ? null : children });
    }
  }
}

/** Reduces an HTML page to elements and attributes that only show something. */
export function readPage(html: string): Page {
  return new PageReader(html).page;
}
