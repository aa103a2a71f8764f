import type { Description } from '@shared/contract/description';
import { FilePlus2, PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { type OverviewProps, services } from '../../shell/feature';
import { showView } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Section } from '../../ui/layout';
import { IfFailed, Loading, ProblemNotice } from '../../ui/status';
import { Contents } from './Contents';
import { Credits } from './Credits';
import { openDescriptionForm } from './DescriptionDialog';
import { firstHeading, isGeneric } from './heading';
import { Kinds } from './Kinds';
import { Paragraph } from './parts';
import { Title } from './Title';
import { Totals } from './Totals';
import { Versions } from './Versions';
import './overview.css';

/** Without `revision` it is of the open dataset, which can be edited. */
export type Props = Omit<OverviewProps, 'revision'> & { revision?: string };

const TERMS = /^(licen[sc]e|copying|data[_-]use[_-](agreement|terms))(\.\w+)?$/i;

function Invitation({ children, action }: { children: string; action: ReactNode }): ReactNode {
  return (
    <div className="overview-invitation">
      <p className="muted grow">{children}</p>
      {action}
    </div>
  );
}

function Unreadable({ revision, files }: Props & Pick<Description, 'files'>): ReactNode {
  return files.map(
    ({ name, problem }) =>
      problem && (
        <div key={name} className="stack tight">
          <ProblemNotice problem={problem} />
          {!revision && problem.code === 'bad-format' && (
            <div>
              <Button small icon={PenLine} onClick={() => services.editFile(name)}>
                Edit {name}
              </Button>
            </div>
          )}
        </div>
      ),
  );
}

function Readme({
  dataset,
  revision,
  path,
  title,
  repeatsTitle,
}: Props & { path: string | null; title: string; repeatsTitle: boolean }): ReactNode {
  if (path === null) {
    const write = (
      <Button icon={FilePlus2} onClick={() => services.editFile('README.md', `# ${title}\n\n`)}>
        Write a README
      </Button>
    );
    return <Invitation action={!revision && write}>This dataset has no README.</Invitation>;
  }
  const edit = (
    <Button
      small
      kind="quiet"
      icon={PenLine}
      aria-label={`Edit ${path}`}
      onClick={() => services.editFile(path)}
    >
      Edit
    </Button>
  );
  return (
    <Section title={path} action={!revision && edit}>
      <div className="overview-readme" data-repeats-title={repeatsTitle}>
        <services.Prose dataset={dataset} revision={revision} path={path} />
      </div>
    </Section>
  );
}

export function Overview(props: Props): ReactNode {
  const { dataset, revision } = props;
  const at = { dataset, revision };
  const described = useQuery('dataset.describe', at);
  const listing = useQuery('tree.list', { ...at, path: '' });
  const readme = useQuery('preview.readme', { ...at, path: '' });
  const path = readme.data?.path ?? null;
  const start = useQuery('preview.text', path ? { ...at, path, limit: 1000 } : null);
  const isLoading =
    described.state === 'loading' || readme.state === 'loading' || (path && start.state === 'loading');
  // Counting a hierarchy would slow down the title.
  const totals = useQuery('tree.rollups', isLoading ? null : { ...at, path: '' });
  if (isLoading)
    return (
      <div className="overview">
        <Loading />
      </div>
    );
  const description = described.data;
  const heading = firstHeading(start.data?.text ?? '');
  const title = description?.title ?? (heading && !isGeneric(heading) ? heading : props.name);
  const entries = listing.data?.entries ?? [];
  const terms = entries.find(({ name, kind }) => kind === 'file' && TERMS.test(name))?.name;
  const invitation = description?.files.length === 0 && !revision && (
    <Invitation action={<Button onClick={() => openDescriptionForm(dataset, title)}>Describe it…</Button>}>
      Is this dataset yours? With a title, authors and a licence, others can cite it.
    </Invitation>
  );
  const isEmpty = listing.state === 'ready' && entries.every(({ name }) => name.startsWith('.'));
  const total = totals.data?.total;
  // Of a mere list of subdatasets, only its own few settings could be counted.
  const isList =
    total &&
    total.annexed.files === 0 &&
    total.inGit.bytes < 1e6 &&
    total.subdatasets.installed < total.subdatasets.total;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach it
    <section className="overview" aria-label={`About ${props.name}`} tabIndex={0}>
      <div className="overview-page">
        <Title {...props} title={title} description={description} terms={terms} />
        <IfFailed query={described} heading="The description cannot be read" />
        {description && <Unreadable {...props} files={description.files} />}
        {!isEmpty && (
          <Totals totals={totals} entries={entries} versions={description?.versions} isOpen={!revision} />
        )}
        <div className="overview-columns">
          <div className="overview-text">
            {isEmpty && !revision && (
              <Invitation action={<Button onClick={() => showView('files')}>Go to Files</Button>}>
                This dataset is empty. Add your data in Files, or copy it into the dataset's folder.
              </Invitation>
            )}
            {!path && invitation}
            {description?.description && (
              <Section title="About">
                <Paragraph text={description.description} />
              </Section>
            )}
            <IfFailed query={readme} heading="The README cannot be read" />
            {readme.data && (path || !description?.description) && (
              <Readme {...props} path={path} title={title} repeatsTitle={heading === title} />
            )}
            {path && invitation}
            {description && <Credits {...description} />}
          </div>
          <div className="overview-side">
            <IfFailed query={listing} heading="The files cannot be listed" />
            {listing.data && <Contents {...props} entries={entries} totals={totals.data} />}
            {isList && (
              <p className="muted small">
                Its data is in subdatasets. Select one in Files, and Look inside shows what it holds.
              </p>
            )}
            {total && !isList && <Kinds {...at} />}
            {description && <Versions {...props} versions={description.versions} />}
          </div>
        </div>
      </div>
    </section>
  );
}
