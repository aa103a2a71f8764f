import type { JobInfo, Progress } from '../contract/job';
import { formatBytes, formatDuration, formatNumber, formatShare } from '../format';

/** From 0 to 1; `null` while the amount of work is unknown. */
export function fractionDone({ bytes, totalBytes, items, totalItems }: Progress): number | null {
  if (totalBytes > 0) return Math.min(1, bytes / totalBytes);
  return totalItems > 0 ? Math.min(1, items / totalItems) : null;
}

/** "Getting content · 3 of 10 · 1.2 of 2.4 GB · 40.0 MB/s · 30 s left" */
export function describeProgress({
  phase,
  bytes,
  totalBytes,
  items,
  totalItems,
  bytesPerSecond,
}: Progress): string {
  const moving = bytesPerSecond > 0 && bytes < totalBytes;
  const parts = [
    phase,
    totalItems > 1 && `${formatNumber(items)} of ${formatNumber(totalItems)}`,
    totalBytes > 0 && formatShare(bytes, totalBytes),
    moving && `${formatBytes(bytesPerSecond)}/s`,
    moving && `${formatDuration((totalBytes - bytes) / bytesPerSecond)} left`,
  ];
  return parts.filter(Boolean).join(' · ') || 'Working';
}

/** What a job that has not ended is doing. */
export function describeActivity({ waitingFor, progress }: JobInfo): string {
  return waitingFor ? `Waiting for ${waitingFor}` : describeProgress(progress);
}
