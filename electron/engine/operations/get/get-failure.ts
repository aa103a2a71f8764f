import { fixBy } from '@shared/contract/fix';
import { LadingError, reasonsOf, type SourceProblem } from '@shared/errors';
import { namesOf } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { type Holder, isEnabled, type Sibling } from '../../model/siblings/siblings';
import { PASSING } from '../../runtime/retry';

const list = new Intl.ListFormat('en', { type: 'disjunction' });

function notEnabled(dataset: Dataset, { name, trust }: Sibling, isOffered: boolean): SourceProblem {
  const doubt = trust === 'untrusted' ? ", and the dataset's keepers do not trust it" : '';
  const fix = fixBy(`Enable ${name}`, 'content.enableRemote', { dataset: dataset.root, name });
  const message = `It is not enabled in this clone${doubt}.`;
  return { source: name, code: 'remote-not-enabled', message, ...(isOffered && { fix }) };
}

/** The ways to the content that were not tried, each with why. */
function untried(dataset: Dataset, holders: Holder[], tried: SourceProblem[]): SourceProblem[] {
  const names = new Set(tried.map(({ source }) => source));
  // While a source may only be out of reach for now, a doubtful one is no cure.
  const mayReturn = tried.some(({ code }) => PASSING.includes(code));
  return holders
    .flatMap(({ siblings }) => siblings.filter(({ name }) => !names.has(name)))
    .flatMap((sibling): SourceProblem[] => {
      // A further web remote would only take a share of the URLs that have just failed.
      if (!isEnabled(sibling) && sibling.special?.type === 'web' && names.has('web')) return [];
      if (!isEnabled(sibling))
        return [notEnabled(dataset, sibling, !mayReturn || sibling.trust !== 'untrusted')];
      const message = `This clone is set to get no content from it (remote.${sibling.name}.annex-ignore).`;
      return sibling.annexIgnore ? [{ source: sibling.name, code: 'not-available', message }] : [];
    });
}

/** What the user can mend comes first, then what may pass, and last what is certainly gone. */
function rank({ code, fix }: SourceProblem): number {
  if (code === 'disk-full') return 0;
  return fix ? 1 : PASSING.includes(code) ? 2 : code === 'gone' ? 4 : 3;
}

/** Why a file did not arrive: `tried` has the sources that failed, and the location log has `holders`. */
export function explainGetFailure(dataset: Dataset, holders: Holder[], tried: SourceProblem[]): LadingError {
  const others = untried(dataset, holders, tried);
  const sources = [...tried, ...others];
  const [main] = [...tried].sort((a, b) => rank(a) - rank(b));
  const offer = others.find(({ fix }) => fix);
  if (main) {
    const names = list.format(tried.map(({ source }) => source));
    const message =
      main.code === 'disk-full' ? main.message : `It could not be got from ${names}.${reasonsOf(sources)}`;
    // The code `gone` of a whole file is that of the `datalad` remote alone.
    const isOwn = holders.some(({ siblings }) =>
      siblings.some(({ name, special }) => name === main.source && special?.type.startsWith('datalad')),
    );
    const code = main.code === 'gone' && !isOwn ? 'not-available' : main.code;
    const fix = main.fix ?? (main.code === 'disk-full' ? undefined : offer?.fix);
    return new LadingError(code, message, { detail: main.detail, fix, sources });
  }
  if (holders.length === 0) return new LadingError('no-copy', 'No copy of this content is known anywhere.');
  if (offer) {
    const message = `The content is on the special remote ${offer.source}, which is not enabled in this clone.`;
    return new LadingError('remote-not-enabled', message, { fix: offer.fix, sources });
  }
  const [ignored] = others;
  if (ignored)
    return new LadingError('not-available', `The content is in ${ignored.source}. ${ignored.message}`, {
      sources,
    });
  return new LadingError(
    'not-available',
    `The content is only in ${namesOf(holders)}, to which this clone has no address. Add it as a sibling.`,
  );
}
