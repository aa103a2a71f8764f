import type { Parsed } from '@shared/contract';
import type { Problem } from '@shared/errors';
import { listChildren, type Root, readPage } from './tree';

export type Question = { list: Parsed<'preview.variables'> } | { values: Parsed<'preview.values'> };

/** What the HDF5 program reads from its input, and what it prints. */
export interface Request {
  location: string;
  isMatlab: boolean;
  question: Question;
}
export type Reply = { answer: unknown } | { problem: Problem } | { damage: string };

export function answer(root: Root, question: Question): Promise<unknown> {
  return 'list' in question ? listChildren(root, question.list) : readPage(root, question.values);
}
