import { fixBy } from '@shared/contract/fix';
import { LadingError, toProblem } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { keysWantedBy } from '../../annex/preferred-content';
import type { AnnexRecord } from '../../annex/records';
import { exportTree, totalSize } from '../../annex/transfer';
import { readChecks } from '../../model/copies/checks';
import type { Copy } from '../../model/copies/copy';
import { absentDisk } from '../../model/copies/judge';
import { objectStoreOf } from '../../model/copies/object-store';
import type { Clone } from '../../model/siblings/clone';
import type { Holder, Sibling } from '../../model/siblings/siblings';
import { task } from '../../runtime/task';
import { type CheckOptions, checkHolder, remember } from '../check-copies/check-holder';
import { faultOf } from '../check-copies/fault';
import { copyFailure } from '../send/by-annex';
import { clearDamaged, isDamaged } from './clear-damaged';
import type { PushOptions } from './push-scopes';
import { isHeldBy, type SelectedContent } from './selected-content';

export interface SentContent {
  sent: string[];
  failed: Map<string, LadingError>;
  /** How many of `sent` took the place of a copy that was damaged or had gone. */
  replaced: number;
  /** Keys that the sibling's wanted rule left out. */
  unwanted: number;
  /** git-annex ran, so both sides' git-annex branches may have moved. */
  touched: boolean;
}

function notSent({ name }: Sibling, cause: LadingError): LadingError {
  return LadingError.from({ ...toProblem(cause), message: `Not sent to ${name}. ${cause.message}` });
}

/** A special remote with `exporttree=yes` stores one whole tree under its file names, and takes no single keys. */
export const isExport = ({ special }: Sibling): boolean => special?.settings.exporttree === 'yes';

async function sendTree(clone: Clone, sibling: Sibling, commit: string): Promise<SentContent> {
  await ensureAnnex(clone.dataset);
  const { records, stderr } = await exportTree(clone.dataset, sibling.name, commit);
  const nameOf = (record: AnnexRecord): string => record.key ?? record.file ?? '';
  const failed = records.filter(({ success }) => !success);
  return {
    sent: records.filter(({ success }) => success).map(nameOf),
    failed: new Map(failed.map((record) => [nameOf(record), notSent(sibling, copyFailure(record, stderr))])),
    replaced: 0,
    unwanted: 0,
    touched: true,
  };
}

interface Sending {
  clone: Clone;
  sibling: Sibling;
  holder: Holder;
  content: SelectedContent;
  options: PushOptions;
  /** The latest finding for each key. There is none where only git-annex can look, and was not asked. */
  found: Map<string, Copy>;
  sent: Set<string>;
  failed: Map<string, LadingError>;
}

async function look(
  { clone, holder, options, found }: Sending,
  keys: string[],
  ask: CheckOptions['ask'],
): Promise<void> {
  if (keys.length === 0) return;
  const checksum = options.checksum ? 'new' : 'none';
  for (const [key, copy] of (await checkHolder(clone.dataset, holder, keys, { checksum, ask, side: 'push' }))
    .copies)
    found.set(key, copy);
}

async function requireDisk({ clone: { dataset }, sibling, holder }: Sending): Promise<void> {
  const store = objectStoreOf(dataset, sibling, 'push');
  const reason = store && (await absentDisk(store, await readChecks(dataset, { uuid: holder.uuid })));
  if (!reason) return;
  const fix = fixBy('Use it all the same', 'remote.enable', {
    dataset: dataset.root,
    name: sibling.name,
    emptied: true,
  });
  throw new LadingError('unreachable', reason, { fix });
}

/** Sends keys, and then looks at what arrived. */
async function send(sending: Sending, wanted: string[]): Promise<void> {
  const { clone, sibling, holder, content, options, found, sent, failed } = sending;
  for (const [key, error] of await clearDamaged(clone.dataset, sibling, wanted, found))
    failed.set(key, error);
  const keys = wanted.filter((key) => !failed.has(key));
  task().expect({ bytes: totalSize(keys), items: keys.length });
  const at = Date.now();
  const { sendKeys } = await import('../send/send');
  const outcome = await sendKeys(clone.dataset, sibling.name, keys, options.jobs);
  for (const key of keys) {
    const error = outcome.failed.get(key);
    if (error) failed.set(key, notSent(sibling, error));
    else if (outcome.moved.has(key) || !isHeldBy(content, key, [sibling]) || isDamaged(found.get(key)))
      sent.add(key);
    found.delete(key);
  }
  const arrived = keys.filter((key) => !failed.has(key));
  await look(sending, arrived, (_, isStore) => isStore && !!options.verify);
  const taken: Copy = { state: 'whole', by: 'presence', at, holder };
  const unseen = arrived.filter((key) => !found.has(key));
  if (unseen.length > 0)
    await remember(clone.dataset, holder, {
      contact: { at },
      copies: new Map(unseen.map((key) => [key, taken])),
    });
}

function explainFinding({ name }: Sibling, copy: Copy): LadingError {
  if (copy.state !== 'same-files')
    return new LadingError('transfer-failed', `Not safely sent: afterwards, ${faultOf(copy)}.`);
  return new LadingError(
    'same-files',
    `${name} is no second copy: it reaches this clone's own file by another route, such as a link.`,
  );
}

export async function sendContent(
  clone: Clone,
  sibling: Sibling,
  content: SelectedContent,
  commit: string | null,
  options: PushOptions,
): Promise<SentContent> {
  if (commit && isExport(sibling)) return sendTree(clone, sibling, commit);
  const holder = { ...content.holder(sibling.uuid ?? ''), name: sibling.name, siblings: [sibling] };
  const sending: Sending = {
    clone,
    sibling,
    holder,
    content,
    options,
    found: new Map(),
    sent: new Set(),
    failed: new Map(),
  };
  const { found, sent, failed } = sending;
  const isLogged = (key: string): boolean => isHeldBy(content, key, [sibling]);
  const isInDoubt = (key: string): boolean => (found.get(key)?.state ?? 'whole') !== 'whole';
  const all = [...content.present.keys()];
  await look(sending, all.filter(isLogged), () => !!options.verify);
  const open = all.filter((key) => !isLogged(key) || isInDoubt(key));
  if (open.length === 0) return { sent: [], failed, replaced: 0, unwanted: 0, touched: false };
  await requireDisk(sending);
  await ensureAnnex(clone.dataset);
  const wanted =
    options.data === 'auto' && commit && content.wanted(sibling)
      ? await keysWantedBy(clone.dataset, sibling.uuid ?? '', commit)
      : null;
  const keys = wanted ? open.filter((key) => wanted.has(key) || isLogged(key)) : open;
  const broken = new Set(keys.filter(isLogged));
  await send(
    sending,
    keys.filter((key) => found.get(key)?.state !== 'same-files'),
  );
  // Nothing is sent where there is a file of the right name, so what the log did not know of shows only now.
  const again = keys.filter((key) => !failed.has(key) && isDamaged(found.get(key)));
  if (again.length > 0) await send(sending, again);
  for (const key of keys) {
    const copy = found.get(key);
    if (copy && isInDoubt(key) && !failed.has(key)) failed.set(key, explainFinding(sibling, copy));
  }
  const arrived = [...sent].filter((key) => !failed.has(key));
  return {
    sent: arrived,
    failed,
    replaced: arrived.filter((key) => broken.has(key)).length,
    unwanted: open.length - keys.length,
    touched: true,
  };
}
