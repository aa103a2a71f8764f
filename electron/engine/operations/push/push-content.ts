import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { keysWantedBy } from '../../annex/preferred-content';
import { type AnnexRecord, recordText } from '../../annex/records';
import { exportTree, sendKeys, totalSize } from '../../annex/transfer';
import { objectStoreOf, seenIn } from '../../model/copies/object-store';
import type { Clone } from '../../model/siblings/clone';
import type { Sibling } from '../../model/siblings/siblings';
import { task } from '../../runtime/task';
import { explainFailure, knownCause } from '../../system/tool-errors';
import type { PushOptions } from './push-scopes';
import { isHeldBy, type SelectedContent } from './selected-content';

export interface SentContent {
  sent: string[];
  failed: Map<string, LadingError>;
  /** Keys that the sibling's wanted rule left out. */
  unwanted: number;
  /** git-annex ran, so both sides' git-annex branches may have moved. */
  touched: boolean;
}

function explainCopyFailure({ name }: Sibling, record: AnnexRecord | undefined, stderr: string): LadingError {
  const said = record ? recordText(record) : '';
  const detail = `${said}\n${stderr}`.trim();
  const reason = said.replace(/^(to |checking ).*\.\.\.$/gm, '').trim() || stderr;
  const cause = knownCause(detail) ?? explainFailure(reason || 'the sibling did not take it');
  const code = cause.code === 'tool-failed' ? 'transfer-failed' : cause.code;
  return new LadingError(code, `Not sent to ${name}. ${cause.message}`, { detail });
}

/** A special remote with `exporttree=yes` stores one whole tree under its file names, and takes no single keys. */
async function sendTree(clone: Clone, sibling: Sibling, commit: string): Promise<SentContent> {
  await ensureAnnex(clone.dataset);
  const { records, stderr } = await exportTree(clone.dataset, sibling.name, commit);
  const nameOf = (record: AnnexRecord): string => record.key ?? record.file ?? '';
  const failed = records.filter(({ success }) => !success);
  return {
    sent: records.filter(({ success }) => success).map(nameOf),
    failed: new Map(failed.map((record) => [nameOf(record), explainCopyFailure(sibling, record, stderr)])),
    unwanted: 0,
    touched: true,
  };
}

/** The keys that need no second look: logged as there and, where the sibling can be looked into, seen there. */
async function settledKeys(
  clone: Clone,
  sibling: Sibling,
  content: SelectedContent,
  verify = false,
): Promise<Set<string>> {
  const logged = [...content.present.keys()].filter((key) => isHeldBy(content, key, [sibling]));
  const store = logged.length > 0 && objectStoreOf(clone.dataset, sibling);
  return (store && (await seenIn(store, logged))) || new Set(verify ? [] : logged);
}

export async function sendContent(
  clone: Clone,
  sibling: Sibling,
  content: SelectedContent,
  commit: string | null,
  { data, verify, jobs }: PushOptions,
): Promise<SentContent> {
  if (commit && sibling.special?.settings.exporttree === 'yes') return sendTree(clone, sibling, commit);
  const settled = await settledKeys(clone, sibling, content, verify);
  const open = [...content.present.keys()].filter((key) => !settled.has(key));
  if (open.length === 0) return { sent: [], failed: new Map(), unwanted: 0, touched: false };
  await ensureAnnex(clone.dataset);
  const wanted =
    data === 'auto' && commit && content.wanted(sibling)
      ? await keysWantedBy(clone.dataset, sibling.uuid ?? '', commit)
      : null;
  const keys = wanted ? open.filter((key) => wanted.has(key) || isHeldBy(content, key, [sibling])) : open;
  task().expect({ bytes: totalSize(keys), items: keys.length });

  const { records, stderr } = await sendKeys(clone.dataset, sibling.name, keys, jobs);
  const result: SentContent = {
    sent: [],
    failed: new Map(),
    unwanted: open.length - keys.length,
    touched: true,
  };
  for (const key of keys) {
    const record = records.get(key);
    if (!record?.success) result.failed.set(key, explainCopyFailure(sibling, record, stderr));
    else if (/^to /m.test(record.note ?? '') || !isHeldBy(content, key, [sibling])) result.sent.push(key);
  }
  return result;
}
