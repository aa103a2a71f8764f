import type { Parsed } from '@shared/contract';
import type { Report } from '@shared/contract/common';
import { readClone } from '../../model/siblings/clone';
import type { Holder } from '../../model/siblings/siblings';
import { pushToSibling } from '../../operations/push/push';
import { pushOrder } from '../../operations/push/push-order';

export function push(params: Parsed<'sibling.push'>): Promise<Report> {
  return pushToSibling(params);
}

/** A backup also answers for what it cannot send: the content that is no longer here. */
export async function backUp({ checksum = true, ...params }: Parsed<'sibling.backUp'>): Promise<Report> {
  const { auditCopies, couldNotCheck } = await import('../../operations/check-copies/audit');
  const everything = { recursive: true, data: 'every-version', refs: 'all', verify: true } as const;
  return pushToSibling({ ...params, ...everything, checksum }, async ({ dataset, prefix }, log) => {
    const clone = await readClone(dataset);
    const target = clone.siblings.get(params.to);
    const names = target ? pushOrder(clone, target).map(({ name }) => name) : [];
    const isChosen = ({ siblings }: Holder): boolean => siblings.some(({ name }) => names.includes(name));
    const failedBefore = log.failures.some(({ path }) => path === (prefix || '.'));
    for (const [{ name }, { trouble }] of await auditCopies(
      clone,
      prefix,
      { isChosen, after: 'backup', checksum },
      log,
    ))
      if (trouble && !failedBefore) log.fail(prefix, couldNotCheck(name, trouble));
  });
}
