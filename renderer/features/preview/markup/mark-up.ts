import { highlight } from './code';
import { type Dialect, type Markup, PastLimit, tooDeep } from './limits';
import { markdownPage } from './markdown';

export interface MarkupRequest {
  text: string;
  /** Of source code. Without it, the text is Markdown to lay out. */
  language?: string;
  dialect?: Dialect;
}

export function markUp({ text, language, dialect = 'markdown' }: MarkupRequest): Markup {
  try {
    return language === undefined
      ? markdownPage(text, dialect)
      : { tree: { type: 'root', children: highlight(text, language) }, leftOut: [] };
  } catch (error) {
    // The parser itself can run out of stack before the depth is counted.
    if (error instanceof RangeError) return { refusal: tooDeep().message };
    if (error instanceof PastLimit) return { refusal: error.message };
    throw error;
  }
}
