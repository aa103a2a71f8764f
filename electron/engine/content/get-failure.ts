import { LadingError } from '@shared/errors';
import type { AnnexRepository } from '../annex/repositories';
import type { Dataset } from '../datasets/dataset';
import { knownCause } from '../system/tool-errors';

export const namesOf = (places: AnnexRepository[]): string => places.map(({ name }) => name).join(', ');

/** Why a file did not arrive, from what git-annex said about it (`said`), about the run (`stderr`), and from the log. */
export function explainGetFailure(
  dataset: Dataset,
  holders: AnnexRepository[],
  said: string,
  stderr: string,
): LadingError {
  const detail = `${said}\n${stderr}`.trim();
  const siblings = holders.filter(({ access }) => access === 'sibling');
  const dormant = holders.find(({ access }) => access === 'not-enabled');
  const fix = dormant && {
    label: `Enable ${dormant.name}`,
    method: 'content.enableRemote',
    params: { dataset: dataset.root, name: dormant.name },
  };
  if (holders.length === 0)
    return new LadingError('no-copy', 'No copy of this content is known anywhere.', { detail });
  if (siblings.length === 0 && dormant) {
    const message = `The content is on the special remote ${dormant.name}, which is not enabled in this clone.`;
    return new LadingError('remote-not-enabled', message, { detail, fix });
  }
  const cause = knownCause(said) ?? knownCause(stderr);
  if (cause) {
    const source = siblings.length > 0 ? `It could not be got from ${namesOf(siblings)}. ` : '';
    return new LadingError(cause.code, source + cause.message, { detail, fix });
  }
  if (siblings.length === 0) {
    return new LadingError(
      'not-available',
      `The content is only in ${namesOf(holders)}, which this clone cannot reach.`,
      { detail },
    );
  }
  const reason = said
    .split('\n')
    .find(
      (line) =>
        line !== '' && !/^(from |Unable to access|Try making|Maybe add|not available|\(|failed)/.test(line),
    );
  const why = reason ? `: ${reason}` : ', which cannot be reached or no longer has it.';
  return new LadingError('not-available', `The content could not be got from ${namesOf(siblings)}${why}`, {
    detail,
    fix,
  });
}
