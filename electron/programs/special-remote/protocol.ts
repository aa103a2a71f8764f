import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { failureText } from '../../engine/system/failure-text';

// git-annex's external special remote protocol: one line a message, on stdin and stdout.

const PROGRESS_EVERY_MS = 100;
const LONGEST_LINE = 1_000_000;

/** What a remote may ask of git-annex while it handles one request. Ask one thing at a time. */
export interface Annex {
  /** A setting of `initremote`; empty if it has none. */
  config(name: string): Promise<string>;
  setConfig(name: string, value: string): void;
  uuid(): Promise<string>;
  /** May be relative to the working directory. */
  gitDir(): Promise<string>;
  /** The remote's name in this clone's git configuration. */
  remoteName(): Promise<string>;
  urls(key: string, prefix?: string): Promise<string[]>;
  /** The bytes of this transfer so far. Call it freely: it is throttled. */
  progress(bytes: number): void;
}

/** A method fails by throwing; the code of a `LadingError` reaches the engine. A missing one is "unsupported". */
export interface SpecialRemote {
  /** The settings that `initremote` accepts, each with a description. Without this, any is accepted. */
  settings?: Record<string, string>;
  /** One process then serves all parallel transfers, so the methods must be safe to overlap. */
  concurrent?: boolean;
  /** Runs on `initremote` and on every `enableremote`. */
  init?(annex: Annex): Promise<void>;
  prepare?(annex: Annex): Promise<void>;
  cost?(annex: Annex): Promise<number>;
  availability?(annex: Annex): Promise<'GLOBAL' | 'LOCAL'>;
  /** `file` may hold the start of the content, from an interrupted transfer. */
  retrieve(annex: Annex, key: string, file: string): Promise<void>;
  store?(annex: Annex, key: string, file: string): Promise<void>;
  /** `false` means certainly absent. Throw if it cannot be known. */
  isPresent(annex: Annex, key: string): Promise<boolean>;
  remove?(annex: Annex, key: string): Promise<void>;
  whereIs?(annex: Annex, key: string): Promise<string | undefined>;
  claimsUrl?(url: string): boolean;
  /** The size behind a claimed URL; `null` if unknown. */
  checkUrl?(annex: Annex, url: string): Promise<number | null>;
  /** Runs once git-annex has hung up. */
  close?(): Promise<void> | void;
}

/** The first word, and all that follows it. */
function splitWord(text: string): [word: string, rest: string] {
  const space = text.indexOf(' ');
  return space < 0 ? [text, ''] : [text.slice(0, space), text.slice(space + 1)];
}

/** The dialogue of one of git-annex's jobs: a request, the remote's questions, and a reply. */
class Dialogue implements Annex {
  private readonly values: string[] = [];
  private wake?: () => void;
  private lastProgress = 0;

  constructor(readonly send: (line: string) => void) {}

  receive(value: string): void {
    this.values.push(value);
    this.wake?.();
  }

  private async next(): Promise<string> {
    if (this.values.length === 0)
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    return this.values.shift() ?? '';
  }

  private ask(question: string): Promise<string> {
    this.send(question);
    return this.next();
  }

  config = (name: string): Promise<string> => this.ask(`GETCONFIG ${name}`);
  setConfig = (name: string, value: string): void => this.send(`SETCONFIG ${name} ${value}`);
  uuid = (): Promise<string> => this.ask('GETUUID');
  gitDir = (): Promise<string> => this.ask('GETGITDIR');
  remoteName = (): Promise<string> => this.ask('GETGITREMOTENAME');

  urls = async (key: string, prefix = ''): Promise<string[]> => {
    const urls: string[] = [];
    for (let url = await this.ask(`GETURLS ${key} ${prefix}`); url !== ''; url = await this.next())
      urls.push(url);
    return urls;
  };

  progress = (bytes: number): void => {
    if (Date.now() - this.lastProgress < PROGRESS_EVERY_MS) return;
    this.lastProgress = Date.now();
    this.send(`PROGRESS ${bytes}`);
  };
}

const UNSUPPORTED = 'UNSUPPORTED-REQUEST';

function readOnly(): never {
  throw new Error('This remote is read-only.');
}

async function outcome(request: string, subject: string, work: () => unknown): Promise<string> {
  const about = subject && ` ${subject}`;
  try {
    await work();
    return `${request}-SUCCESS${about}`;
  } catch (error) {
    return `${request}-FAILURE${about} ${failureText(error)}`;
  }
}

async function reply(remote: SpecialRemote, annex: Dialogue, request: string, rest: string): Promise<string> {
  switch (request) {
    case 'LISTCONFIGS': {
      if (!remote.settings) return UNSUPPORTED;
      for (const [name, about] of Object.entries(remote.settings)) annex.send(`CONFIG ${name} ${about}`);
      return 'CONFIGEND';
    }
    case 'INITREMOTE':
      return outcome(request, '', () => remote.init?.(annex));
    case 'PREPARE':
      return outcome(request, '', () => remote.prepare?.(annex));
    case 'GETCOST':
      return remote.cost ? `COST ${await remote.cost(annex)}` : UNSUPPORTED;
    case 'GETAVAILABILITY':
      return `AVAILABILITY ${(await remote.availability?.(annex)) ?? 'GLOBAL'}`;
    case 'TRANSFER': {
      const [direction, keyAndFile] = splitWord(rest);
      const [key, file] = splitWord(keyAndFile);
      const move = direction === 'STORE' ? (remote.store ?? readOnly) : remote.retrieve;
      return outcome(request, `${direction} ${key}`, () => move.call(remote, annex, key, file));
    }
    case 'CHECKPRESENT':
      return remote.isPresent(annex, rest).then(
        (present) => `CHECKPRESENT-${present ? 'SUCCESS' : 'FAILURE'} ${rest}`,
        (error) => `CHECKPRESENT-UNKNOWN ${rest} ${failureText(error)}`,
      );
    case 'REMOVE':
      return outcome(request, rest, () => (remote.remove ? remote.remove(annex, rest) : readOnly()));
    case 'WHEREIS': {
      const place = await remote.whereIs?.(annex, rest).catch(() => undefined);
      return place ? `WHEREIS-SUCCESS ${place}` : 'WHEREIS-FAILURE';
    }
    case 'CLAIMURL':
      return remote.claimsUrl?.(rest) ? 'CLAIMURL-SUCCESS' : 'CLAIMURL-FAILURE';
    case 'CHECKURL':
      return (
        remote.checkUrl?.(annex, rest).then(
          (size) => `CHECKURL-CONTENTS ${size ?? 'UNKNOWN'}`,
          (error) => `CHECKURL-FAILURE ${failureText(error)}`,
        ) ?? UNSUPPORTED
      );
    default:
      return UNSUPPORTED;
  }
}

/** Answers git-annex until it hangs up. Nothing else may write to `output`. */
export async function serveRemote(remote: SpecialRemote, input: Readable, output: Writable): Promise<void> {
  const send = (line: string): void => void output.write(`${line.replace(/[\r\n]+/g, ' ')}\n`);
  const dialogues = new Map<string, Dialogue>();
  send('VERSION 1');
  for await (const line of createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY })) {
    if (line.length > LONGEST_LINE) {
      send('ERROR git-annex sent a line of more than a million characters.');
      break;
    }
    const tag = /^J \d+ /.exec(line)?.[0] ?? '';
    const dialogue = dialogues.get(tag) ?? new Dialogue((text) => send(tag + text));
    dialogues.set(tag, dialogue);
    const [request, rest] = splitWord(line.slice(tag.length));
    if (request === 'ERROR') break;
    if (request === 'VALUE') dialogue.receive(rest);
    else if (request === 'EXTENSIONS')
      send(remote.concurrent && rest.split(' ').includes('ASYNC') ? 'EXTENSIONS ASYNC' : 'EXTENSIONS');
    else reply(remote, dialogue, request, rest).then(dialogue.send, () => dialogue.send(UNSUPPORTED));
  }
  await remote.close?.();
}

/** The whole of a remote's `main.ts`. It exits when git-annex hangs up, even in the middle of a transfer. */
export function runRemote(remote: SpecialRemote): void {
  process.stdout.on('error', () => {});
  serveRemote(remote, process.stdin, process.stdout).finally(() => process.exit());
}
