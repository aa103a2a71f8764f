import {
  OPS,
  type PDFDocumentProxy,
  type PDFPageProxy,
  type RenderTask,
  TextLayer,
} from 'pdfjs-dist/legacy/build/pdf.mjs';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Notes } from '../viewer/parts';
import { SECONDS_ALLOWED } from './document';

const MAX_PIXELS = 16e6;
const TALLEST = 20;

/** pdf.js draws a page without the images that it cannot decode, and says nothing of them. */
async function lacksImage(page: PDFPageProxy): Promise<boolean> {
  const { fnArray, argsArray } = await page.getOperatorList();
  const ids = fnArray.flatMap((operation, at): string[] =>
    operation === OPS.paintImageXObject ? [argsArray[at][0]] : [],
  );
  const images = ids.map(
    (id) => new Promise((resolve) => (id.startsWith('g_') ? page.commonObjs : page.objs).get(id, resolve)),
  );
  return (await Promise.all(images)).some((image) => !image);
}

interface Props {
  pdf: PDFDocumentProxy;
  number: number;
  width: number;
  /** Its height over its width, as far as that is known. */
  ratio: number;
}

/** A page as a picture, under its text, which is unseen but can be selected and read aloud. */
export function PdfPage({ pdf, number, width, ratio: expected }: Props): ReactNode {
  const sheet = useRef<HTMLDivElement>(null);
  const [ratio, setRatio] = useState(expected);
  const [fault, setFault] = useState<string>();
  const [isDrawn, setDrawn] = useState(false);
  useEffect(() => {
    let isOver = false;
    let page: PDFPageProxy | undefined;
    let drawing: RenderTask | undefined;
    const timer = setTimeout(
      () => setFault(`This page takes more than ${SECONDS_ALLOWED} seconds to draw.`),
      SECONDS_ALLOWED * 1000,
    );
    const draw = async (): Promise<string | undefined> => {
      page = await pdf.getPage(number);
      if (isOver) return undefined;
      const viewport = page.getViewport({ scale: width / page.getViewport({ scale: 1 }).width });
      if (viewport.height > TALLEST * width) return 'This page is too tall to preview.';
      setRatio(viewport.height / width);
      const sharpness = Math.min(devicePixelRatio, Math.sqrt(MAX_PIXELS / width / viewport.height));
      const canvas = document.createElement('canvas');
      [canvas.width, canvas.height] = [Math.ceil(width * sharpness), Math.ceil(viewport.height * sharpness)];
      const canvasContext = canvas.getContext('2d') as CanvasRenderingContext2D;
      drawing = page.render({ canvasContext, viewport, transform: [sharpness, 0, 0, sharpness, 0, 0] });
      await drawing.promise;
      if (isOver) return undefined;
      const container = Object.assign(document.createElement('div'), { className: 'pdf-text' });
      container.style.setProperty('--scale-factor', String(viewport.scale));
      sheet.current?.replaceChildren(canvas, container);
      await new TextLayer({ textContentSource: page.streamTextContent(), container, viewport }).render();
      return (await lacksImage(page))
        ? 'An image on this page is not shown. It is damaged, or in JPEG 2000, which Lading does not decode.'
        : undefined;
    };
    draw()
      .catch((error) => `This page could not be drawn: ${error.message}`)
      .then((found) => {
        clearTimeout(timer);
        if (isOver) return;
        setFault(found);
        setDrawn(true);
      });
    return () => {
      isOver = true;
      clearTimeout(timer);
      drawing?.cancel();
      page?.cleanup();
    };
  }, [pdf, number, width]);
  return (
    <>
      {fault && <Notes notes={[fault]} />}
      <div
        ref={sheet}
        className="pdf-sheet"
        aria-busy={!isDrawn}
        style={{ width, height: width * Math.min(ratio, TALLEST) }}
      />
    </>
  );
}
