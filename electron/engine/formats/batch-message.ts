const MARK = 'Lading-Batch: ';

/** The message of one job's run. The mark lets the lineage graph fold the batch in any clone. */
export function jobMessage(title: string, batch: string): string {
  return `${title}\n\n${MARK}${batch}`;
}

export function batchOf(message: string): string | undefined {
  return new RegExp(`^${MARK}([\\w-]+)$`, 'm').exec(message)?.[1];
}
