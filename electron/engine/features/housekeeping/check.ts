import type { Parsed, Result } from '@shared/contract';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { checkAllFiles } from '../../annex/fsck';
import { ensureAnnex } from '../../annex/init';
import { keySize } from '../../annex/keys';
import { totalSize } from '../../annex/transfer';
import { checkObjects } from '../../git/maintenance';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy, memberOrFailure } from '../../model/hierarchy';
import { contentOf } from '../../model/scope-content';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { explainFailure } from '../../system/tool-errors';
import { brokenFiles } from './broken-links';

function explainFinding(top: Dataset, path: string, detail: string): LadingError {
  const lost = /No known copies/.test(detail);
  const fix = lost ? undefined : fixBy('Get it again', 'content.get', { dataset: top.root, paths: [path] });
  const elsewhere = lost ? ' No other copy is known.' : '';
  if (/Bad file (content|size)/.test(detail))
    return new LadingError(
      'damaged-content',
      `The content is damaged, and was set aside in .git/annex/bad.${elsewhere}`,
      { detail, fix },
    );
  if (/expected to be present/.test(detail))
    return new LadingError('content-missing', `The content should be here, but is gone.${elsewhere}`, {
      detail,
      fix,
    });
  if (lost) return new LadingError('no-copy', 'No copy of this content is known anywhere.', { detail });
  if (/trustworthy cop|untrusted locations/.test(detail))
    return new LadingError(
      'too-few-copies',
      'It has fewer trusted copies than the dataset asks for. Push it to a sibling.',
      { detail },
    );
  return explainFailure(detail);
}

async function checkGit({ dataset, prefix }: Member, fast: boolean, tally: Tally): Promise<void> {
  const detail = await checkObjects(dataset, { fast });
  const message =
    "Part of this dataset's git history is damaged or missing. Clone it again from a sibling, and keep this folder until you have.";
  if (detail !== null) tally.fail(prefix, new LadingError('damaged-history', message, { detail }));
}

async function checkContent(
  top: Dataset,
  member: Member,
  { fast = false, recursive }: Parsed<'housekeeping.check'>,
  tally: Tally,
): Promise<void> {
  const { present, absent } = await contentOf({ ...member, paths: [''] });
  if (present.length + absent.length === 0 || !(await ensureAnnex(member.dataset))) return;
  const broken = new Set((await brokenFiles(member.dataset)).map(({ path }) => path));
  const moved = new LadingError(
    'broken-link',
    'The saved file does not lead to its content, because it was moved or copied by hand.',
    { fix: fixBy('Mend and save', 'housekeeping.mendLinks', { dataset: top.root, recursive }) },
  );
  for (const path of broken) tally.fail(joinPath(member.prefix, path), moved);
  const here = new Set(present.map(({ key }) => key));
  task().expect({
    items: present.length + absent.length,
    bytes: fast ? 0 : totalSize(present.map(({ key }) => key)),
  });
  await checkAllFiles(member.dataset, {
    fast,
    onFile({ key, finding, path: own }) {
      const path = joinPath(member.prefix, own);
      task().advance({ items: 1, bytes: !fast && here.has(key) ? (keySize(key) ?? 0) : 0 });
      if (broken.has(own) && !/Bad file/.test(finding ?? '')) return;
      if (finding !== null) tally.fail(path, explainFinding(top, path, finding));
      else if (here.has(key)) tally.done++;
      else tally.skipped++;
    },
  });
}

export async function checkIntegrity(
  params: Parsed<'housekeeping.check'>,
): Promise<Result<'housekeeping.check'>> {
  const top = openDataset(params.dataset);
  const { fast = false, recursive } = params;
  const tally = new Tally();
  task().phase('Checking');
  const members = await installedHierarchy(top, recursive ? undefined : 0, (child) =>
    memberOrFailure(child, tally),
  );
  await inParallel(members, (member) =>
    tally.attempt(member.prefix, () =>
      withWriteLock(member.dataset, async () => {
        await checkGit(member, fast, tally);
        await checkContent(top, member, params, tally);
      }),
    ),
  );
  tally.note(`${plural(tally.done, 'file has', 'files have')} the right ${fast ? 'size' : 'content'}.`);
  if (tally.skipped > 0) tally.note(`${plural(tally.skipped, 'file is', 'files are')} not here to be read.`);
  return tally.report();
}
