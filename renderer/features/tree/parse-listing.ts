import { joinPath } from '@shared/paths';
import type { Item } from '../../shell/feature';

/** About 2,000 entries, which parse in a few milliseconds. */
const SLICE_LENGTH = 250_000;
/** Inside a JSON string every quote is escaped, so this stands only between two entries. */
const BETWEEN = '},{"name":';

function nextTask(): Promise<unknown> {
  // A timer would wait for a second in a hidden window.
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
  });
}

/** The entries of `tree.rows`, a slice in each task, so that a huge folder does not freeze the window. */
export async function parseListing(text: string, folder: string): Promise<Item[]> {
  const items: Item[] = [];
  for (let from = 1; from < text.length; ) {
    if (text.length > SLICE_LENGTH) await nextTask();
    const cut = text.indexOf(BETWEEN, from + SLICE_LENGTH);
    const to = cut < 0 ? text.length - 1 : cut + 1;
    for (const item of JSON.parse(`[${text.slice(from, to)}]`) as Item[])
      items.push(Object.assign(item, { path: joinPath(folder, item.name) }));
    from = to + 1;
  }
  return items;
}
