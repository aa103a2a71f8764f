import { LONGEST_RANGE } from '@shared/contract/preview';
import { type Problem, toProblem } from '@shared/errors';
import {
  getDocument,
  PDFDataRangeTransport,
  type PDFDocumentProxy,
  PDFWorker,
} from 'pdfjs-dist/legacy/build/pdf.mjs';
import { useEffect, useState } from 'react';
import { call } from '../../../engine/client';
import type { Query } from '../../../engine/use-query';
import { fromBase64, type PreviewProps } from '../viewer/parts';

const MAX_BYTES = 500e6;
const MAX_IMAGE_PIXELS = 100e6;
const RANGE = 262_144;
export const SECONDS_ALLOWED = 30;

type File = PreviewProps['file'];

export interface Pdf {
  document: PDFDocumentProxy;
  /** The first page's height over its width, which stands for the others' until they are read. */
  ratio: number;
  notes: string[];
}

const refusal = (code: Problem['code'], message: string): Problem => ({ code, message });

function problemOf(error: Error): Problem {
  if (error.name === 'PasswordException')
    return refusal('unsupported-file', 'This PDF needs a password. Open it in its own program.');
  return error.name === 'InvalidPDFException'
    ? refusal('damaged-file', 'This PDF seems to be damaged: its structure cannot be read.')
    : refusal('unsupported-file', `Lading cannot preview this PDF: ${error.message}`);
}

async function readRange(file: File, begin: number, end: number): Promise<Uint8Array> {
  const all = new Uint8Array(end - begin);
  for (let offset = begin; offset < end; offset += LONGEST_RANGE) {
    const length = Math.min(LONGEST_RANGE, end - offset);
    all.set(fromBase64((await call('preview.bytes', { ...file, offset, length })).bytes), offset - begin);
  }
  return all;
}

/** Opens a PDF in a worker of its own, which asks for the ranges that it needs. Returns the function that ends it. */
function open(file: File, size: number, answer: (pdf: Query<Pdf>) => void): () => void {
  const port = new Worker('pdf.worker.js');
  const range = new PDFDataRangeTransport(size, null);
  let isOver = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const close = (): void => {
    isOver = true;
    clearTimeout(timer);
    // A worker that is busy does not answer, so it is ended in any case. The task frees the fonts.
    const end = (): void => port.terminate();
    task.destroy().then(end, end);
    setTimeout(end, 1000);
  };
  const fail = (problem: Problem): void => {
    if (isOver) return;
    close();
    answer({ state: 'failed', problem });
  };
  range.requestDataRange = (begin, end) =>
    void readRange(file, begin, end).then(
      (bytes) => isOver || range.onDataRange(begin, bytes),
      (error) => fail(toProblem(error)),
    );
  const task = getDocument({
    range,
    worker: PDFWorker.fromPort({ port }),
    rangeChunkSize: RANGE,
    disableAutoFetch: true,
    disableStream: true,
    isEvalSupported: false,
    enableXfa: false,
    useWorkerFetch: false,
    cMapUrl: new URL('pdf/', document.baseURI).href,
    standardFontDataUrl: new URL('pdf/', document.baseURI).href,
    maxImageSize: MAX_IMAGE_PIXELS,
  });
  let opened: Pdf | undefined;
  port.addEventListener('message', ({ data }) => {
    if (data !== 'image-too-large' || !opened || isOver) return;
    answer({
      state: 'ready',
      data: { ...opened, notes: ['An image of more than 100 megapixels is not shown.'] },
    });
  });
  port.onerror = (event) => {
    event.preventDefault();
    fail(refusal('unsupported-file', 'Lading cannot preview this PDF: its reader stopped.'));
  };
  // How long a file that is not here takes says nothing about the file.
  if (!file.stream)
    timer = setTimeout(
      () => fail(refusal('too-large', `This PDF takes more than ${SECONDS_ALLOWED} seconds to open.`)),
      SECONDS_ALLOWED * 1000,
    );
  task.promise
    .then(async (document) => {
      const { width, height } = (await document.getPage(1)).getViewport({ scale: 1 });
      clearTimeout(timer);
      opened = { document, ratio: height / width, notes: [] };
      if (!isOver) answer({ state: 'ready', data: opened });
    })
    .catch((error) => fail(problemOf(error)));
  return close;
}

export function usePdf({ dataset, path, revision, stream }: File, size: number): Query<Pdf> {
  const [pdf, setPdf] = useState<Query<Pdf>>({ state: 'loading' });
  useEffect(() => {
    if (size <= MAX_BYTES) return open({ dataset, path, revision, stream }, size, setPdf);
    const problem = refusal('too-large', 'This PDF is larger than 500 MB, which is too much to preview.');
    return setPdf({ state: 'failed', problem });
  }, [dataset, path, revision, stream, size]);
  return pdf;
}
