import type { Parsed } from '@shared/contract';
import type { Report } from '@shared/contract/common';
import { pushToSibling } from '../../operations/push/push';

export function backUp(params: Parsed<'sibling.backUp'>): Promise<Report> {
  return pushToSibling({ ...params, recursive: true, data: 'every-version', refs: 'all', verify: true });
}
