import type { Parsed } from '@shared/contract';
import type { Problem } from '@shared/errors';
import { listChildren, type Root, readPage, type Used } from './tree';

export type Question = { list: Parsed<'preview.variables'> } | { values: Parsed<'preview.values'> };

/** The first thing that the HDF5 program is sent. */
export interface Request {
  size: number;
  isFar: boolean;
  isMatlab: boolean;
  question: Question;
}
export type Reply = { answer: object } | { problem: Problem } | { damage: string };

/** What the program prints, each on a line that starts with `MARK`, since the library may print too. */
export type Message = Reply | { read: [offset: number, length: number] };
export const MARK = 'lading ';

/** What the program is sent has its length in front. */
export function framed(bytes: Buffer): Buffer[] {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return [length, bytes];
}

export function answer(root: Root, question: Question, used?: Used): Promise<object> {
  return 'list' in question
    ? listChildren(root, question.list, used)
    : readPage(root, question.values, !!used);
}
