import type { Failure } from '@shared/contract/common';
import type { ReactNode } from 'react';
import { ProblemNotice } from '../ui/status';

/** Names the subdatasets that an answer had to leave out. */
export function UnreadableSubdatasets({ subdatasets = [] }: { subdatasets?: Failure[] }): ReactNode {
  return subdatasets.map((problem) => (
    <ProblemNotice
      key={problem.path}
      problem={problem}
      heading={`${problem.path} could not be looked into`}
    />
  ));
}
