import { hasCode, toProblem } from '@shared/errors';
import { keySize } from '../../annex/keys';
import { readConfig } from '../../git/config';
import { type Copy, isUrl } from '../../model/copies/copy';
import type { Dataset } from '../../model/dataset';
import { openPlace } from '../../model/places/open/open';
import { visit } from '../../model/places/visit';
import type { Holder, Sibling } from '../../model/siblings/siblings';
import { isPassing } from '../../runtime/retry';
import { task } from '../../runtime/task';

function copyOfSize(holder: Holder, key: string, size: number | null, at: number): Copy {
  if (size === null) return { state: 'missing', at, holder };
  if (Number.isNaN(size) || keySize(key) === null) return { state: 'whole', by: 'presence', at, holder };
  if (size === keySize(key)) return { state: 'whole', by: 'size', at, holder };
  // A URL with another size most often holds a newer file.
  return { state: isUrl(holder) ? 'missing' : 'damaged', at, holder };
}

/** After any other failure, git-annex may still get an answer, with a login or in a way that only it knows. */
const isFinal = (error: unknown): boolean =>
  isPassing(error) || hasCode(error, 'private-address', 'bad-certificate', 'proxy-failed', 'untrusted');

/** The copies on a server that Lading can ask by itself, many at once. All others are left out. */
export async function checkSizesInPlace(
  dataset: Dataset,
  holder: Holder,
  sibling: Sibling | undefined,
  wanted: string[],
): Promise<Map<string, Copy>> {
  const copies = new Map<string, Copy>();
  if (wanted.length === 0 || sibling?.annexIgnore) return copies;
  const config = await readConfig(dataset);
  const place = await openPlace({ dataset, config, holder, sibling, keys: wanted, side: 'read' });
  if (!place) return copies;
  const [keys, at] = [wanted.filter((key) => place.handles(key)), Date.now()];
  task().expect({ items: keys.length });
  const look = async (key: string): Promise<void> => {
    copies.set(key, copyOfSize(holder, key, await place.size(key), at));
    task().advance({ items: 1 });
  };
  const errors = await visit(place, keys, look).finally(() => place.close());
  task().advance({ items: errors.size });
  for (const [key, error] of errors) {
    const { message: reason, fix } = toProblem(error);
    if (isFinal(error)) copies.set(key, { state: 'unchecked', reason, fix, holder });
  }
  return copies;
}
