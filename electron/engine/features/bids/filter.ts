import type { BidsFilter, FacetName } from '@shared/contract/bids';
import { joinPath, parentPath } from '@shared/paths';
import { type BidsName, inherits, parseBidsName } from '../../formats/bids-name';
import { labelOf, type Participants, subjectsPassing } from './participants';
import type { Study, StudyFile } from './study';

interface FacetRule {
  field: 'subject' | 'session' | 'datatype' | 'task' | 'suffix' | 'extension';
  /** A file with no such value passes: an anatomical image belongs with any task. */
  optional?: boolean;
  /** Takes a value as people also write it. */
  plain?(typed: string): string;
}

export const FACETS: Record<FacetName, FacetRule> = {
  subjects: { field: 'subject', plain: labelOf },
  sessions: { field: 'session', optional: true, plain: (typed) => typed.replace(/^ses-/, '') },
  datatypes: { field: 'datatype' },
  tasks: { field: 'task', optional: true, plain: (typed) => typed.replace(/^task-/, '') },
  suffixes: { field: 'suffix' },
  extensions: { field: 'extension', plain: (typed) => typed.replace(/^(?=[^.])/, '.') },
};
export const FACET_NAMES = Object.keys(FACETS) as FacetName[];

export class Filter {
  private readonly wanted: [FacetName, Set<string>][];
  private readonly participants?: Set<string>;

  /** `participants` is needed only for a filter with tests. */
  constructor(filter: BidsFilter, participants?: Participants) {
    this.wanted = FACET_NAMES.flatMap((name) => {
      const values = filter[name]?.map(FACETS[name].plain ?? String) ?? [];
      return values.length > 0 ? [[name, new Set(values)]] : [];
    });
    if (participants && filter.where?.length) this.participants = subjectsPassing(participants, filter.where);
  }

  /** The facets that a file fails, and `where` if its subject fails that. */
  failedBy(file: StudyFile): (FacetName | 'where')[] {
    if (this.participants?.has(file.subject) === false) return ['where'];
    return this.wanted.flatMap(([name, values]) => {
      const { field, optional } = FACETS[name];
      return values.has(file[field]) || (optional && file[field] === '') ? [] : name;
    });
  }

  /** The subdatasets that may hold files that pass. */
  notInstalledIn({ notInstalled }: Study): string[] {
    const labels = this.wanted.find(([name]) => name === 'subjects')?.[1];
    return notInstalled
      .filter(({ subject }) => labels?.has(subject) !== false && this.participants?.has(subject) !== false)
      .map(({ path }) => path);
  }
}

const DESCRIBING =
  /^((dataset_description|genetic_info)\.json|(participants|samples)\.(tsv|json)|dandiset\.yaml|\.bidsignore|CITATION\.cff|(README|CHANGES|LICENSE)(\.\w+)?)$/;
const INHERITED = new Set(['.json', '.bval', '.bvec']);

/** A table at the top, such as task-faces_events.tsv, stands for one beside each file of that task. */
function isTableOf(file: BidsName, table: BidsName): boolean {
  return inherits(table.entities.size > 0 ? { ...file, suffix: table.suffix } : file, table);
}

/** What the chosen files need beside them to be a BIDS dataset. */
export function companionsOf({ root, own, files }: Study, chosen: StudyFile[]): string[] {
  if (chosen.length === 0) return [];
  const taken = new Set(chosen);
  const atTop = own.map((name) => ({ ...parseBidsName(name), path: joinPath(root, name) }));
  const tables = atTop.filter(
    (table) => /^\.tsv(\.gz)?$/.test(table.extension) && chosen.some((file) => isTableOf(file, table)),
  );
  const candidates = [...atTop, ...files.filter((file) => !taken.has(file))];
  const waiting = new Map<string, typeof candidates>();
  for (const sidecar of candidates.filter(({ extension }) => INHERITED.has(extension))) {
    const folder = parentPath(sidecar.path);
    if (!waiting.get(folder)?.push(sidecar)) waiting.set(folder, [sidecar]);
  }
  const found = new Set(own.filter((name) => DESCRIBING.test(name)).map((name) => joinPath(root, name)));
  for (const { path } of tables) found.add(path);
  for (const file of [...chosen, ...tables]) {
    for (let folder = file.path; folder !== root; ) {
      folder = parentPath(folder);
      for (const sidecar of waiting.get(folder) ?? []) if (inherits(file, sidecar)) found.add(sidecar.path);
    }
  }
  return [...found].sort();
}
