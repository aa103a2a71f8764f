import { type MarkupRequest, markUp } from './mark-up';

addEventListener('message', ({ data }: MessageEvent<MarkupRequest>) => postMessage(markUp(data)));
