import type { EngineEvent } from '@shared/contract/messages';

const listeners = new Set<(event: EngineEvent) => void>();

export function onEvent(listener: (event: EngineEvent) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function emit(event: EngineEvent): void {
  for (const listener of listeners) listener(event);
}
