import { onTestFinished } from 'vitest';
import { onEvent } from '../../electron/engine/runtime/events';
import { setInteractive } from '../../electron/engine/runtime/prompts';
import { lading } from './engine';

/**
 * Plays the window until the test ends: each dialog gets the next of `answers`, which is its fields' values,
 * `null` to decline, or a function of the dialog that gives either. It returns the dialogs shown so far.
 */
export function answerPrompts(...answers) {
  const shown = [];
  setInteractive(true);
  const stop = onEvent(async (event) => {
    if (event.type !== 'prompts') return;
    for (const prompt of event.prompts.filter(({ id }) => !shown.some((old) => old.id === id))) {
      shown.push(prompt);
      const next = answers.shift() ?? null;
      const values = typeof next === 'function' ? await next(prompt) : next;
      await lading('job.answer', {
        id: prompt.id,
        answer: values && { values, checked: prompt.checkbox?.checked ?? false },
      });
    }
  });
  onTestFinished(() => {
    stop();
    setInteractive(false);
  });
  return shown;
}
