import { randomUUID } from 'node:crypto';
import type { Parsed, Result } from '@shared/contract';
import type { Answer, Prompt, Question } from '@shared/contract/job';
import { type Connection, windows } from './connection';
import { orCancel, task } from './task';

interface OpenPrompt {
  topic: string;
  askedBy: Connection;
  /** Where it is shown. Only that connection can answer. */
  shownIn: Connection;
  prompt: Prompt;
  answer: Promise<Answer | null>;
  settle(answer: Answer | null): void;
  askers: number;
}

const open = new Set<OpenPrompt>();

/** Whether the running call can ask a person. `lading call` cannot. */
export function isInteractive(): boolean {
  return task().connection.interactive;
}

const shownIn = (connection: Connection): OpenPrompt[] =>
  [...open].filter((entry) => entry.shownIn === connection);

export function promptsOf(connection: Connection): Prompt[] {
  return shownIn(connection).map(({ prompt }) => prompt);
}

function publish(connection: Connection): void {
  if (windows.has(connection)) connection.send({ type: 'prompts', prompts: promptsOf(connection) });
}

/** A job outlives its window, as when a page is reloaded. Its questions then go to the newest one. */
function windowFor(connection: Connection): Connection {
  return windows.has(connection) ? connection : ([...windows].at(-1) ?? connection);
}

/** A page that is reloaded closes before it opens, so its questions may pass through another window. */
function passOnQuestions(): void {
  for (const entry of open) {
    const before = entry.shownIn;
    entry.shownIn = windowFor(entry.askedBy);
    if (entry.shownIn === before) continue;
    publish(before);
    publish(entry.shownIn);
  }
}

/** Lets an interactive connection be asked, and hear of every job, until the returned function is called. */
export function openWindow(connection: Connection): () => void {
  windows.add(connection);
  passOnQuestions();
  return () => {
    windows.delete(connection);
    passOnQuestions();
  };
}

function show(connection: Connection, topic: string, question: Question): OpenPrompt {
  let settle: OpenPrompt['settle'] = () => {};
  const answer = new Promise<Answer | null>((resolve) => {
    settle = resolve;
  });
  const prompt = { ...question, id: randomUUID() };
  const entry = { topic, askedBy: task().connection, shownIn: connection, prompt, answer, settle, askers: 0 };
  open.add(entry);
  publish(connection);
  return entry;
}

/**
 * Asks the user in a dialog; `null` if they decline or the caller is no window.
 * A window's jobs that ask about one `topic` at the same time share one dialog and its answer.
 */
export async function ask(topic: string, question: Question): Promise<Answer | null> {
  if (!isInteractive()) return null;
  const window = windowFor(task().connection);
  const entry = shownIn(window).find((other) => other.topic === topic) ?? show(window, topic, question);
  entry.askers++;
  try {
    return await orCancel(entry.answer);
  } finally {
    if (--entry.askers === 0) {
      open.delete(entry);
      publish(entry.shownIn);
    }
  }
}

export async function answerPrompt({ id, answer }: Parsed<'job.answer'>): Promise<Result<'job.answer'>> {
  shownIn(task().connection)
    .find(({ prompt }) => prompt.id === id)
    ?.settle(answer);
  return {};
}
