import type { Root } from 'hast';

export const DEEPEST = 100;
export const MOST_PARTS = 100_000;

/** A notebook's Markdown has formulas. HTML is reduced to what Markdown can say. */
export type Dialect = 'markdown' | 'notebook' | 'html';

export interface Page {
  tree: Root;
  /** The tags whose content is not shown. */
  leftOut: string[];
}

/** A tree to draw, or why there is none, in words that follow "This Markdown". */
export type Markup = (Page & { refusal?: undefined }) | { tree?: undefined; refusal: string };

export class PastLimit extends Error {}

export const tooDeep = (): PastLimit => new PastLimit(`is nested more than ${DEEPEST} levels deep`);
