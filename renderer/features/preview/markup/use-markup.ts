import type { Root } from 'hast';
import { type Components, toJsxRuntime } from 'hast-util-to-jsx-runtime';
import { type ReactNode, useEffect, useState } from 'react';
import { Fragment, jsx, jsxs } from 'react/jsx-runtime';
import type { Dialect, Markup } from './limits';
import type { MarkupRequest } from './mark-up';

// A few kilobytes can keep a Markdown parser or a grammar busy for minutes. So they run in a worker, which can be ended.

const SECONDS_ALLOWED = 5;
const MOST_WORKERS = 2;

const idle: Worker[] = [];

/** Returns the function that gives up. */
function askWorker(request: MarkupRequest, answer: (markup: Markup) => void): () => void {
  let worker: Worker | undefined = idle.pop() ?? new Worker('markup.worker.js');
  const giveUp = (): void => {
    clearTimeout(timer);
    worker?.terminate();
    worker = undefined;
  };
  const refuse = (refusal: string): void => {
    giveUp();
    answer({ refusal });
  };
  const timer = setTimeout(
    () => refuse(`takes more than ${SECONDS_ALLOWED} seconds to lay out`),
    SECONDS_ALLOWED * 1000,
  );
  worker.onerror = (event) => {
    event.preventDefault();
    refuse('could not be laid out');
  };
  worker.onmessage = ({ data }: MessageEvent<Markup>) => {
    if (worker) idle.push(worker);
    worker = undefined;
    giveUp();
    answer(data);
  };
  worker.postMessage(request);
  return giveUp;
}

const waiting = new Set<() => void>();
let busy = 0;

/** A notebook has hundreds of cells, which take turns. */
function askInTurn(request: MarkupRequest, answer: (markup: Markup) => void): () => void {
  let giveUp: (() => void) | undefined;
  const end = (): void => {
    waiting.delete(start);
    if (!giveUp) return;
    giveUp();
    giveUp = undefined;
    busy--;
    // When a notebook closes, all of its cells leave before the next one would start.
    queueMicrotask(startWaiting);
  };
  const start = (): void => {
    waiting.delete(start);
    busy++;
    giveUp = askWorker(request, (markup) => {
      end();
      answer(markup);
    });
  };
  waiting.add(start);
  startWaiting();
  return end;
}

function startWaiting(): void {
  for (const start of waiting) {
    if (busy >= MOST_WORKERS) return;
    start();
  }
}

/** Markdown as a page or, given a `language`, source code in colours. `undefined` until it is ready. */
export function useMarkup(text: string, language?: string, dialect?: Dialect): Markup | undefined {
  const [last, setLast] = useState<MarkupRequest & { markup: Markup }>();
  useEffect(
    () => askInTurn({ text, language, dialect }, (markup) => setLast({ text, language, markup })),
    [text, language, dialect],
  );
  return last?.text === text && last.language === language ? last.markup : undefined;
}

export function drawMarkup(tree: Root, components?: Partial<Components>): ReactNode {
  return toJsxRuntime(tree, { Fragment, jsx, jsxs, components, ignoreInvalidStyle: true });
}
