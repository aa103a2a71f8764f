import type { CommittedChange } from '@shared/contract/history';
import type { TreeChange } from '../../git/raw-diff';

export const stateOf = ({ before, after }: Omit<TreeChange, 'path'>): CommittedChange['state'] =>
  !after ? 'deleted' : before ? 'modified' : 'added';
