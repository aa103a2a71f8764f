import type { ReactNode } from 'react';
import { useMeasured } from '../../../domain/use-measured';

export function Picture({ url, alt }: { url: string; alt: string }): ReactNode {
  const measured = useMeasured(url);
  return (
    measured &&
    ('message' in measured ? (
      <span className="markdown-chip">{measured.message}</span>
    ) : (
      <img src={url} alt={alt} />
    ))
  );
}
