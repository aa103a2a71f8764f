import type { LadingError } from '@shared/errors';
import { explainFailure } from '../system/tool-errors';

/** One line of git-annex's `--json` output. */
export interface AnnexRecord {
  success: boolean;
  file?: string | null;
  key?: string | null;
  input?: string[];
  note?: string;
  'error-messages'?: string[];
  wanted?: { uuid: string; description: string }[];
}

/** Everything that git-annex said about a failed item. The reason is often in the note alone. */
export function recordText(record: AnnexRecord): string {
  return [...(record['error-messages'] ?? []), record.note ?? '']
    .map((line) => line.trim())
    .join('\n')
    .trim();
}

export function recordError(record: AnnexRecord): LadingError {
  return explainFailure(recordText(record));
}
