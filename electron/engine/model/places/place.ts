import { LadingError } from '@shared/errors';
import type { Config } from '../../git/config';
import type { Dataset } from '../dataset';
import type { Holder, Sibling } from '../siblings/siblings';

/** Is told how many bytes of the content have been moved so far. */
export type OnProgress = (bytes: number) => void;

/** A place found, once it was contacted, that only git-annex can reach this content. It is no failure of the source. */
export class LeftToAnnex extends LadingError {
  constructor(message: string) {
    super('not-available', message);
  }
}

/**
 * Somewhere that Lading reads or writes content by itself, without git-annex. Its methods try once: `visit` runs them
 * in parallel and repeats them. It verifies no checksum and records nothing.
 */
export interface ContentPlace {
  /** A key that it does not handle is left to git-annex. */
  handles(key: string): boolean;
  /** Requests with one name share a limit on how many run at once: a server's origin, an SSH host, or `disk`. */
  serverOf(key: string): string;
  /** The most requests that are of use at once. */
  mostAtOnce: number;
  /** `null` if it certainly lacks the content, and `NaN` if it has it but tells no size. Any doubt is thrown. */
  size(key: string): Promise<number | null>;
  /** Writes the content to `file`, and goes on from what that holds where it can. The code `gone` means certainly absent. */
  get(key: string, file: string, progress: OnProgress): Promise<void>;
  /** The bytes from `start`, fewer only at the content's end. Missing where parts cannot be read. */
  range?(key: string, start: number, length: number): Promise<Buffer>;
  /**
   * Afterwards the place has the whole file, or nothing under that key's name. Missing where it is only read.
   * `vouch` is awaited once the file has been read, and throws to keep it from taking that name. `false` if it was there already.
   */
  put?(key: string, file: string, progress: OnProgress, vouch?: () => Promise<void>): Promise<boolean>;
  /** Removes what failed calls of `put` have kept for a further try. */
  discardUnfinished?(): Promise<void>;
  close(): void;
}

export interface PlaceRequest {
  dataset: Dataset;
  config: Config;
  /** Its uuid is empty where the sibling's is not known yet, and then any repository there will do. */
  holder: Holder;
  /** One enabled way to the holder. The web has none. */
  sibling?: Sibling;
  /** All that it will be asked for, so that their logs can be read in one go. */
  keys: string[];
  side: 'read' | 'push';
}

/** `null` for a holder of another kind, or one with a setting that only git-annex understands. It contacts nobody. */
export type PlaceOpener = (request: PlaceRequest) => Promise<ContentPlace | null>;
