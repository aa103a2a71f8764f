import { connect } from '../../electron/engine/connection';

/**
 * Joins the window's code to a real engine in this process, through the bridge that the preload script makes.
 * Import it before anything of the renderer, which connects as it loads.
 */
let toWindow = (_message) => {};
let held: (() => void)[] | null = null;

/** Every message that the window has sent. */
export const sent = [];

const connection = connect((message) => {
  const deliver = () => void setTimeout(() => toWindow(structuredClone(message)));
  if (held) held.push(deliver);
  else deliver();
});

Object.assign(globalThis, {
  window: globalThis,
  requestAnimationFrame: (draw) => setTimeout(draw),
  desktop: {
    on(_channel, listener) {
      toWindow = listener;
    },
    toEngine(message) {
      sent.push(message);
      connection.receive(structuredClone(message));
    },
  },
});

export const callsOf = (name) => sent.filter(({ method }) => method === name);

/** Keeps the engine's messages on their way until `release`. */
export function holdAnswers() {
  const waiting = [];
  held = waiting;
  return {
    waiting,
    release() {
      held = null;
      for (const deliver of waiting) deliver();
    },
  };
}

/** Sends the window what a transport would. */
export const tellWindow = (message) => toWindow(message);
