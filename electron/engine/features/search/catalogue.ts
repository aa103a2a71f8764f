import { join } from 'node:path';
import { joinPath } from '@shared/paths';
import { branchTips } from '../../annex/branch';
import { type Metadata, readMetadata } from '../../annex/metadata';
import { storedKeys } from '../../annex/objects';
import type { TrackedFile } from '../../annex/tracked-files';
import type { Dataset } from '../../model/dataset';
import { inventoryOf } from '../../model/inventory';
import type { Member } from '../../model/subdatasets';
import { orCancel, uncancellable } from '../../runtime/task';
import { stampOf } from '../../system/files';
import { fold } from './query';

/** Each get, drop or change of metadata passes through one of these. */
const ANNEX_STATE = ['journal', 'journal-private', 'index', 'objects'];

/** Keeps a value until its stamp changes. The next keystroke abandons a search, and must not abandon this work. */
class Kept<T> {
  private known?: { stamp: string; value: Promise<T> };

  get(stamp: string, read: () => Promise<T>): Promise<T> {
    if (this.known?.stamp !== stamp) {
      const fresh = { stamp, value: uncancellable(read) };
      fresh.value.catch(() => Object.assign(fresh, { stamp: '' }));
      this.known = fresh;
    }
    return orCancel(this.known.value);
  }
}

/** One dataset's files, ready to be searched. It lives as long as the inventory that it was made from. */
export class Catalogue {
  /** Folded, and from the top; in the order of `files`. */
  readonly paths: string[];
  private readonly stored = new Kept<Set<string>>();
  private readonly described = new Kept<Map<string, Metadata>>();

  constructor(
    readonly dataset: Dataset,
    readonly prefix: string,
    readonly files: readonly TrackedFile[],
  ) {
    this.paths = files.map(({ path }) => fold(joinPath(prefix, path)));
  }

  private stamp(): string {
    return ANNEX_STATE.map((name) => stampOf(join(this.dataset.commonDir, 'annex', name))).join(' ');
  }

  presentKeys(): Promise<Set<string>> {
    return this.stored.get(this.stamp(), () => storedKeys(this.dataset));
  }

  async metadata(): Promise<Map<string, Metadata>> {
    return this.described.get(`${this.stamp()} ${await branchTips(this.dataset)}`, () =>
      readMetadata(
        this.dataset,
        this.files.flatMap(({ key }) => key ?? []),
      ),
    );
  }
}

const catalogues = new WeakMap<readonly TrackedFile[], Catalogue>();

export async function catalogueOf({ dataset, prefix }: Member): Promise<Catalogue> {
  const files = await inventoryOf(dataset);
  const known = catalogues.get(files);
  const catalogue = known?.prefix === prefix ? known : new Catalogue(dataset, prefix, files);
  catalogues.set(files, catalogue);
  return catalogue;
}
