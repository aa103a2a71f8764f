import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { namesOf } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { loginOf } from '../../model/siblings/kept-logins';
import { type Holder, isEnabled } from '../../model/siblings/siblings';
import { remoteFailure } from '../../system/failure-text';
import { knownCause } from '../../system/tool-errors';
import { LOGIN_TROUBLE } from '../enable-sibling/with-login';

/** Refusals of git-annex's own that the user can lift. */
function mendable(dataset: Dataset, holders: Holder[], detail: string): LadingError | undefined {
  const siblings = holders.flatMap((holder) => holder.siblings.filter(isEnabled));
  const withLogin = siblings.find(({ special }) => special && loginOf(special));
  if (withLogin && LOGIN_TROUBLE.test(detail)) {
    const params = { dataset: dataset.root, name: withLogin.name, newLogin: true };
    return new LadingError(
      'login-needed',
      `The content is on ${withLogin.name}, whose login is missing or was refused.`,
      {
        detail,
        fix: fixBy(`Log in to ${withLogin.name}`, 'remote.enable', params),
      },
    );
  }
  const external = siblings.find(({ special }) => special?.settings.type === 'external');
  if (!external || !detail.includes('allow-unverified-downloads')) return undefined;
  const params = { dataset: dataset.root, name: external.name };
  return new LadingError(
    'unverifiable',
    `This file was added without a checksum, so git-annex cannot check what ${external.name} would send.`,
    { detail, fix: fixBy('Get such files anyway', 'remote.allowUnverified', params) },
  );
}

/** Why a file did not arrive, from what git-annex said about it (`said`), about the run (`stderr`), and from the log. */
export function explainGetFailure(
  dataset: Dataset,
  holders: Holder[],
  said: string,
  stderr: string,
): LadingError {
  const detail = `${said}\n${stderr}`.trim();
  const siblings = holders.filter(({ access }) => access === 'sibling');
  // A storage that did not answer may have a second way to it, so that is offered too.
  const notEnabled = [...holders.filter(({ access }) => access === 'not-enabled'), ...siblings]
    .flatMap((holder) => holder.siblings)
    .find((sibling) => !isEnabled(sibling));
  const fix =
    notEnabled &&
    fixBy(`Enable ${notEnabled.name}`, 'content.enableRemote', {
      dataset: dataset.root,
      name: notEnabled.name,
    });
  if (holders.length === 0)
    return new LadingError('no-copy', 'No copy of this content is known anywhere.', { detail });
  if (siblings.length === 0 && notEnabled) {
    const message = `The content is on the special remote ${notEnabled.name}, which is not enabled in this clone.`;
    return new LadingError('remote-not-enabled', message, { detail, fix });
  }
  const mend = remoteFailure(said) ? undefined : mendable(dataset, siblings, detail);
  if (mend) return mend;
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
  if (said.includes('failed to retrieve content from remote')) {
    const message = `The copy in ${namesOf(siblings)} could not be read, or does not match its checksum.`;
    return new LadingError('damaged-content', message, { detail, fix });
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
