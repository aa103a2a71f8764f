import { decodeKeepingBytes, endOfWholeCharacters } from './raw-bytes';

const LONGEST_LINE = 16_000_000;

/** Turns a byte stream into lines, wherever its chunks are cut. Of a line that never ends, the start is kept. */
export class LineSplitter {
  private unfinished: Buffer = Buffer.alloc(0);
  private rest = '';

  constructor(
    private readonly onLine: (line: string) => void,
    private readonly separator: string | RegExp = '\n',
  ) {}

  write(chunk: Buffer): void {
    const bytes = this.unfinished.length > 0 ? Buffer.concat([this.unfinished, chunk]) : chunk;
    const end = endOfWholeCharacters(bytes);
    this.unfinished = bytes.subarray(end);
    const lines = decodeKeepingBytes(bytes, 0, end).split(this.separator);
    lines[0] = this.rest + (lines[0] ?? '').slice(0, Math.max(0, LONGEST_LINE - this.rest.length));
    this.rest = lines.pop() ?? '';
    for (const line of lines) this.onLine(line);
  }

  end(): void {
    const last = this.rest + decodeKeepingBytes(this.unfinished);
    this.unfinished = Buffer.alloc(0);
    this.rest = '';
    if (last !== '') this.onLine(last);
  }
}
