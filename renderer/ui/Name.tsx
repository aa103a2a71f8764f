import { type ReactNode, useLayoutEffect, useRef } from 'react';
import { shorten } from './shorten';
import './name.css';

interface NameProps {
  /** A file's name or its path. */
  name: string;
  /** All the names of its list, in order, so that what tells it from those near it stays visible. Keep the array between renders. */
  among?: readonly string[];
  className?: string;
  /** Shown under the pointer; by default the name. */
  title?: string;
}

/** Rows on either side: about a screenful. */
const NEAR = 30;

const oneLine = (name: string): string => name.replaceAll('\n', '↵');

const positions = new WeakMap<readonly string[], Map<string, number>>();

function neighboursOf({ name, among = [] }: NameProps): string[] {
  const known = positions.get(among) ?? new Map(among.map((other, at) => [other, at]));
  positions.set(among, known);
  const at = known.get(name) ?? 0;
  return among.slice(Math.max(0, at - NEAR), at + NEAR + 1).map(oneLine);
}

const letterWidths = new Map<string, number>();
let ruler: CanvasRenderingContext2D | null = null;

function widthsIn(element: Element): (letter: string) => number {
  const { fontStyle, fontWeight, fontSize, fontFamily } = getComputedStyle(element);
  const font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
  const own = new Map<string, number>();
  return (letter) => {
    let width = own.get(letter) ?? letterWidths.get(font + letter);
    if (width === undefined) {
      ruler ??= document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
      ruler.font = font;
      width = ruler.measureText(letter).width;
      letterWidths.set(font + letter, width);
    }
    own.set(letter, width);
    return width;
  };
}

const mounted = new Map<Element, NameProps>();

function shortFormOf(element: Element): string | null {
  const props = mounted.get(element);
  if (!props || element.scrollWidth <= element.clientWidth) return null;
  return shorten(oneLine(props.name), neighboursOf(props), element.clientWidth - 1, widthsIn(element));
}

/** All are measured before any is changed, so the page is laid out once. */
function fit(elements: Element[]): void {
  const forms = elements.map(shortFormOf);
  for (const [at, element] of elements.entries()) {
    const form = forms[at];
    element.classList.toggle('shortened', Boolean(form));
    if (form) element.lastElementChild?.setAttribute('data-short', form);
    else element.lastElementChild?.removeAttribute('data-short');
  }
}

let observer: ResizeObserver | undefined;

function startObserver(): ResizeObserver {
  document.fonts.addEventListener('loadingdone', () => {
    letterWidths.clear();
    fit([...mounted.keys()]);
  });
  return new ResizeObserver((entries) => fit(entries.map(({ target }) => target)));
}

/**
 * A name on one line, in the place of a `clip`. Where it has too little room, a shortened form is drawn over it: the
 * text that is read aloud, found and copied is always the whole name.
 */
export function Name({ name, among, className = '', title = name }: NameProps): ReactNode {
  const ref = useRef<HTMLSpanElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: React rewrites the classes when `className` changes
  useLayoutEffect(() => {
    const element = ref.current as HTMLSpanElement;
    mounted.set(element, { name, among });
    // An element that is observed anew is reported after the next layout, and before it is painted.
    observer ??= startObserver();
    observer.observe(element);
    return () => {
      observer?.unobserve(element);
      mounted.delete(element);
    };
  }, [name, among, className]);
  return (
    <span ref={ref} className={`name ${className}`} title={title}>
      <span>{oneLine(name)}</span>
      <span aria-hidden />
    </span>
  );
}
