import { randomUUID } from 'node:crypto';
import { getPriority, setPriority } from 'node:os';
import { LadingError } from '@shared/errors';
import { connect } from '../engine/connection';
import { cancelAllJobs } from '../engine/runtime/jobs';
import { provideKeyring } from '../engine/system/keyring';
import { provideSystemProxy } from '../engine/system/system-proxy';
import { warmUp } from '../engine/warm-up';
import type { FromUtility, KeyringAction, Question, ToUtility } from './utility-messages';

// The engine as Electron's utility process.

interface ParentPort {
  postMessage(message: FromUtility): void;
  on(event: 'message', listener: (event: { data: ToUtility }) => void): void;
}

// On a busy machine the window goes first.
setPriority(Math.max(getPriority(), 5));

const port = (process as unknown as { parentPort: ParentPort }).parentPort;
const waiting = new Map<string, (value: string | null) => void>();

function askMain(question: Question): Promise<string | null> {
  const id = randomUUID();
  const answer = new Promise<string | null>((resolve) => waiting.set(id, resolve));
  port.postMessage({ ...question, id });
  return answer.finally(() => waiting.delete(id));
}

function askKeyring(action: KeyringAction, value = ''): Promise<string | null> {
  return askMain({ type: 'keyring', action, value });
}

async function useKeyring(action: KeyringAction, value: string): Promise<string> {
  const result = await askKeyring(action, value);
  if (result === null) throw new LadingError('keyring', 'The system keyring refused. It may be locked.');
  return result;
}

provideKeyring(async () =>
  (await askKeyring('available'))
    ? { encrypt: (plain) => useKeyring('encrypt', plain), decrypt: (sealed) => useKeyring('decrypt', sealed) }
    : null,
);

provideSystemProxy((origin) => askMain({ type: 'proxy', origin }));

const connection = connect((message) => port.postMessage(message));
port.on('message', ({ data }) => {
  if (data.type === 'keyring' || data.type === 'proxy') waiting.get(data.id)?.(data.value);
  else if (data.type === 'quit') cancelAllJobs().finally(() => process.exit(0));
  else connection.receive(data);
});
// Whatever fails here fails again, with its message, at its first use.
warmUp().catch(() => {});
