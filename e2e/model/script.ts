import { actionsOfLast } from './layers';
import type { Failure, Played } from './sequence';
import { type Action, quote, toText } from './step';

const PRELUDE = `LADING=$PWD/bin/lading; R=$(realpath "$(mktemp -d)"); cd "$R" || exit; echo "The files stay in $R"
export HOME=$R/home LANG=C.UTF-8 GIT_EDITOR=true; unset XDG_CONFIG_HOME XDG_CACHE_HOME; mkdir home
git config --global user.name Test; git config --global user.email test@example.org; git config --global init.defaultBranch main
call() { echo "> $1"; "$LADING" call "$@" 2>/dev/null; }`;

function lineOf(action: Action): string {
  if ('shell' in action) return action.shell;
  if ('datalad' in action)
    return ['datalad', '-C', action.cwd, ...action.datalad].map(quote).join(' ').replace('$R', `'"$R"'`);
  const params = JSON.stringify(action.params)
    .replaceAll('$R', `'"$R"'`)
    .replace('$DISCARDED', `'"$(ls ds/.git/lading/discarded | tail -1)"'`);
  return `${action.locale ? `LC_ALL=${action.locale} ` : ''}call ${action.method} '${params}'`;
}

/** A script that repeats a failure when it is run from a built checkout. */
export function scriptOf({ seed, kind, detail, layers, steps }: Failure): string {
  const setUp = layers.flatMap((_, at) => actionsOfLast(layers.slice(0, at + 1)));
  return [
    '#!/bin/bash',
    `# Seed ${seed}: ${kind}. Run this from a built checkout.`,
    PRELUDE,
    '',
    ...setUp.map(lineOf),
    '',
    ...steps.map(lineOf),
    `# Wrong: ${kind}: ${toText(detail).replaceAll('\n', '\n# ')}`,
    '',
  ].join('\n');
}

/** A sequence's steps, each with the reason for its refusal. */
export function transcriptOf({ seed, taken }: Played): string {
  const lines = taken.map(({ step, refusal }) => {
    const why = refusal && [refusal.code, refusal.message, refusal.detail].filter(Boolean).join(': ');
    return lineOf(step) + (why ? `  # ${why.replace(/\s+/g, ' ').slice(0, 500)}` : '');
  });
  return `# Seed ${seed}\n${lines.join('\n')}\n`;
}
