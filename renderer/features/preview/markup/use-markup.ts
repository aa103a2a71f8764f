import type { Root } from 'hast';
import { type Components, toJsxRuntime } from 'hast-util-to-jsx-runtime';
import { type ReactNode, useEffect, useState } from 'react';
import { Fragment, jsx, jsxs } from 'react/jsx-runtime';
import type { Markup } from './limits';
import type { MarkupRequest } from './mark-up';

// A few kilobytes can keep a Markdown parser or a grammar busy for minutes. So they run in a worker, which can be ended.

const SECONDS_ALLOWED = 5;

let idle: Worker | undefined;

/** Returns the function that gives up. */
function askWorker(request: MarkupRequest, answer: (markup: Markup) => void): () => void {
  let worker: Worker | undefined = idle ?? new Worker('markup.worker.js');
  idle = undefined;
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
    if (!idle) [idle, worker] = [worker, undefined];
    giveUp();
    answer(data);
  };
  worker.postMessage(request);
  return giveUp;
}

/** Markdown as a page or, given a `language`, source code in colours. `undefined` until it is ready. */
export function useMarkup(text: string, language?: string): Markup | undefined {
  const [last, setLast] = useState<MarkupRequest & { markup: Markup }>();
  useEffect(
    () => askWorker({ text, language }, (markup) => setLast({ text, language, markup })),
    [text, language],
  );
  return last?.text === text && last.language === language ? last.markup : undefined;
}

export function drawMarkup(tree: Root, components?: Partial<Components>): ReactNode {
  return toJsxRuntime(tree, { Fragment, jsx, jsxs, components, ignoreInvalidStyle: true });
}
