import { randomUUID } from 'node:crypto';
import type { Parsed, Result } from '@shared/contract';
import type { Answer, Prompt, Question } from '@shared/contract/job';
import { emit } from './events';
import { orCancel } from './task';

interface OpenPrompt {
  prompt: Prompt;
  answer: Promise<Answer | null>;
  settle(answer: Answer | null): void;
  askers: number;
}

const open = new Map<string, OpenPrompt>();
let interactive = false;

/** Turned on by the transports that have a window. `lading call` never prompts. */
export function setInteractive(value: boolean): void {
  interactive = value;
}

export function isInteractive(): boolean {
  return interactive;
}

export function openPrompts(): Prompt[] {
  return [...open.values()].map(({ prompt }) => prompt);
}

function show(topic: string, question: Question): OpenPrompt {
  let settle: OpenPrompt['settle'] = () => {};
  const answer = new Promise<Answer | null>((resolve) => {
    settle = resolve;
  });
  const entry = { prompt: { ...question, id: randomUUID() }, answer, settle, askers: 0 };
  open.set(topic, entry);
  emit({ type: 'prompts', prompts: openPrompts() });
  return entry;
}

/**
 * Asks the user in a dialog; `null` if they decline or there is no window.
 * Jobs that ask about one `topic` at the same time share one dialog and its answer.
 */
export async function ask(topic: string, question: Question): Promise<Answer | null> {
  if (!interactive) return null;
  const entry = open.get(topic) ?? show(topic, question);
  entry.askers++;
  try {
    return await orCancel(entry.answer);
  } finally {
    if (--entry.askers === 0) {
      open.delete(topic);
      emit({ type: 'prompts', prompts: openPrompts() });
    }
  }
}

export async function answerPrompt({ id, answer }: Parsed<'job.answer'>): Promise<Result<'job.answer'>> {
  [...open.values()].find(({ prompt }) => prompt.id === id)?.settle(answer);
  return {};
}
