/** What git can leave half done. `conflicts` stands for those that belong to nothing else, as after `git stash pop`. */
export const OPERATIONS = ['merge', 'rebase', 'cherry-pick', 'revert', 'am', 'bisect', 'conflicts'] as const;
export type Operation = (typeof OPERATIONS)[number];

export const OPERATION_NAMES: Record<Operation, string> = {
  merge: 'merge',
  rebase: 'rebase',
  'cherry-pick': 'cherry-pick',
  revert: 'revert',
  am: 'series of patches',
  bisect: 'bisection',
  conflicts: 'changes that conflict',
};
