import { connect, type Socket } from 'node:net';
import { readTextIfPresent, stampOf } from './files';

const LOOK_EVERY_MS = 500;

/**
 * Keeps the connections that the children of `link` use from ending as idle, until the returned function is called.
 * ssh counts a client of its socket as use, even one that asks for nothing.
 */
export function holdConnections(link: string): () => void {
  const list = `${link}.ssh`;
  const held = new Map<string, Socket>();
  let [seen, isOver] = ['', false];
  const look = async (): Promise<void> => {
    const stamp = stampOf(list);
    if (stamp === seen) return;
    seen = stamp;
    const text = await readTextIfPresent(list).catch(() => null);
    for (const path of new Set(text?.split('\n'))) {
      if (isOver || !path.startsWith('/') || held.has(path)) continue;
      const socket = connect(path).unref().resume();
      socket.on('error', () => {}).on('close', () => held.delete(path));
      held.set(path, socket);
    }
  };
  const looking = setInterval(look, LOOK_EVERY_MS).unref();
  return () => {
    isOver = true;
    clearInterval(looking);
    for (const socket of held.values()) socket.destroy();
  };
}
