import { createHash } from 'node:crypto';

/** Every file that a step writes holds these words, which tells the user's work from settings and logs. */
export const MARK = 'written in step';

export interface Content {
  /** The MD5 of the bytes that it holds, or as a link or pointer stands for. */
  sum: string;
  size: number;
  /** Of a link or a pointer. */
  key?: string;
  link?: string;
  isWork: boolean;
  isBinary: boolean;
  isPointerWithText: boolean;
}

export const KEY = /^MD5E?-s(\d+)--([0-9a-f]{32})[^/\n]*$/;
export const sizeOfKey = (key: string): number => Number(KEY.exec(key)[1]);
export const sumOfKey = (key: string): string => KEY.exec(key)[2];

export function contentOf(bytes: Buffer, isLink: boolean): Content {
  const text = bytes.toString('latin1');
  const isPointer = text.startsWith('/annex/objects/');
  const name = isLink || isPointer ? text.replace(/\n$/, '').split('/').at(-1) : '';
  const key = KEY.test(name) ? name : undefined;
  return {
    sum: key ? sumOfKey(key) : createHash('md5').update(bytes).digest('hex'),
    size: bytes.length,
    key,
    link: isLink ? text : undefined,
    isWork: key !== undefined || text.includes(MARK),
    isBinary: text.includes('\0'),
    isPointerWithText: isPointer && text.includes(MARK),
  };
}
