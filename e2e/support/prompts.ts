import { onTestFinished } from 'vitest';
import { openWindow } from '../../electron/engine/runtime/prompts';
import { callOver, lading, onEvent, tellListeners } from './engine';

/**
 * Plays the window until the test ends: each dialog gets the next of `answers`, which is its fields' values,
 * `null` to decline, or a function of the dialog that gives either. It returns the dialogs shown so far.
 */
export function answerPrompts(...answers) {
  const shown = [];
  const window = { interactive: true, send: tellListeners };
  const close = openWindow(window);
  callOver(window);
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
    close();
    callOver();
  });
  return shown;
}
