import { highlight } from './code';
import { type Markup, PastLimit, tooDeep } from './limits';
import { markdownTree } from './markdown';

export interface MarkupRequest {
  text: string;
  /** Of source code. Without it, the text is Markdown to lay out. */
  language?: string;
}

export function markUp({ text, language }: MarkupRequest): Markup {
  try {
    return {
      tree:
        language === undefined ? markdownTree(text) : { type: 'root', children: highlight(text, language) },
    };
  } catch (error) {
    // The parser itself can run out of stack before the depth is counted.
    if (error instanceof RangeError) return { refusal: tooDeep().message };
    if (error instanceof PastLimit) return { refusal: error.message };
    throw error;
  }
}
