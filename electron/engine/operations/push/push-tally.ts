import { formatBytes, listOf, plural } from '@shared/format';
import { totalSize } from '../../annex/transfer';
import { Tally } from '../../runtime/tally';

/** A tally that sums up a push in a few sentences, however many datasets it reached. */
export class PushTally extends Tally {
  unwanted = 0;
  notHere = 0;
  replaced = 0;
  readonly withoutSibling: string[] = [];
  private readonly content = new Map<string, { files: number; bytes: number }>();
  private readonly history = new Map<string, { datasets: Set<string>; refs: Set<string> }>();

  sentContent(to: string, keys: string[]): void {
    if (keys.length === 0) return;
    const { files = 0, bytes = 0 } = this.content.get(to) ?? {};
    this.content.set(to, { files: files + keys.length, bytes: bytes + totalSize(keys) });
    this.done += keys.length;
  }

  sentHistory(to: string, prefix: string, refs: string[]): void {
    if (refs.length === 0) return;
    const { datasets = [], refs: earlier = [] } = this.history.get(to) ?? {};
    this.history.set(to, { datasets: new Set([...datasets, prefix]), refs: new Set([...earlier, ...refs]) });
    this.done += refs.length;
  }

  sumUp(to: string): void {
    for (const [name, { files, bytes }] of this.content)
      this.note(`Sent ${plural(files, 'file')} (${formatBytes(bytes)}) to ${name}.`);
    if (this.replaced > 0)
      this.note(
        `${plural(this.replaced, 'file was', 'files were')} sent again, because the copy there was damaged or had gone.`,
      );
    for (const [name, { datasets, refs }] of this.history)
      this.note(
        `Pushed ${listOf([...refs])} to ${name}${datasets.size > 1 ? `, in ${datasets.size} datasets` : ''}.`,
      );
    // Content may have arrived that could not be checked afterwards.
    const isInDoubt = this.failures.some(({ code }) => code === 'transfer-failed');
    const nothing = isInDoubt ? 'Nothing is known to have arrived.' : 'Nothing was sent.';
    if (this.done === 0) this.note(this.failures.length > 0 ? nothing : `Nothing new for ${to}.`);
    if (this.unwanted > 0) this.note(`The wanted rule left out ${plural(this.unwanted, 'file')}.`);
    if (this.notHere > 0)
      this.note(`${plural(this.notHere, 'file')} did not go because the content is not here.`);
    if (this.withoutSibling.length > 0)
      this.note(`Skipped for lack of the sibling ${to}: ${listOf(this.withoutSibling.sort())}.`);
  }
}
