import type { GraphView } from '@shared/contract/lineage';
import { lastName } from '@shared/paths';
import { call } from '../../engine/client';
import { showProblem } from '../../ui/Dialog';
import { MARGIN } from './layout';

const SVG = 'http://www.w3.org/2000/svg';
const PAINT = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
  'color',
];
const LETTERING = ['font-family', 'font-size', 'font-weight', 'text-anchor'];
const FOR_THE_PAGE = /^(class|role|tabindex|aria-.*|data-.*)$/;

function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Few drawing programs read CSS's `color(srgb …)`, which is how mixed colours are computed. */
function plainColours(value: string): string {
  return value.replace(
    /color\(srgb ([\d.e -]+)\)/g,
    (_, parts: string) => `rgb(${parts.split(' ').map((part) => Math.round(Number(part) * 255))})`,
  );
}

/** A copy that needs no style sheet. */
function standAlone(original: Element): Element {
  const copy = document.createElementNS(SVG, original.localName);
  for (const { name, value } of original.attributes) {
    if (!FOR_THE_PAGE.test(name) && name !== 'xmlns') copy.setAttribute(name, value);
  }
  const style = getComputedStyle(original);
  const isText = original.localName === 'text';
  for (const name of original.childElementCount > 0 ? [] : isText ? ['fill', ...LETTERING] : PAINT) {
    if (original.localName !== 'title') copy.setAttribute(name, plainColours(style.getPropertyValue(name)));
  }
  for (const child of original.childNodes) {
    // XML cannot hold control characters or these two, and a file's name can.
    if (!(child instanceof Element))
      copy.append((child.textContent ?? '').replace(/(?!\n)[\p{Cc}\ufffe\uffff]/gu, '\uFFFD'));
    else if (!child.matches('.node-ring')) copy.append(standAlone(child));
  }
  return copy;
}

export function exportSvg(picture: SVGGElement, { dataset, path }: GraphView): void {
  const box = picture.getBBox();
  const area = {
    x: box.x - MARGIN,
    y: box.y - MARGIN,
    width: box.width + 2 * MARGIN,
    height: box.height + 2 * MARGIN,
  };
  const svg = document.createElementNS(SVG, 'svg');
  const ground = document.createElementNS(SVG, 'rect');
  for (const [name, value] of Object.entries(area)) ground.setAttribute(name, String(value));
  ground.setAttribute('fill', getComputedStyle(document.body).backgroundColor);
  svg.setAttribute('viewBox', Object.values(area).join(' '));
  svg.setAttribute('width', String(Math.ceil(area.width)));
  svg.append(ground, standAlone(picture));
  download(
    `${lastName(path || dataset)}-lineage.svg`,
    'image/svg+xml',
    new XMLSerializer().serializeToString(svg),
  );
}

export async function exportProv(view: GraphView): Promise<void> {
  try {
    const text = JSON.stringify(await call('lineage.prov', view), null, 2);
    download(`${lastName(view.path || view.dataset)}-prov.json`, 'application/json', text);
  } catch (error) {
    showProblem('The graph cannot be exported', error);
  }
}
