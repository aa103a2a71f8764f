import type { Reason } from '../contract/lineage';

const SENTENCES: Record<Reason['what'], (path: string) => string> = {
  changed: (path) => `Its input ${path} has changed.`,
  added: (path) => `${path} is a new input.`,
  removed: (path) => `Its input ${path} is gone.`,
  unsaved: (path) => `Its input ${path} has unsaved changes.`,
  image: (path) => `Its container image ${path} has changed.`,
  subdataset: (path) => `The subdataset ${path} has changed, and its inputs there may have.`,
  upstream: (path) => `Its input ${path} is itself stale.`,
};

export function describeReason({ what, path }: Reason): string {
  return SENTENCES[what](path);
}
