import type { Result } from '@shared/contract';
import type { BidsFilter, FacetName } from '@shared/contract/bids';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { Bookmark, SearchX, Users } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { HitList } from '../../domain/HitLine';
import { SelectionButtons, type SelectionUse } from '../../domain/SelectionButtons';
import { UnknownSizes } from '../../domain/UnknownSizes';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import { type DatasetProps, services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { Checkbox, Select } from '../../ui/fields';
import { Figures, Section, ViewFrame } from '../../ui/layout';
import { Panes } from '../../ui/Panes';
import { Empty, Loaded, Notice } from '../../ui/status';
import './bids.css';
import { Chips, FEW } from './Chips';
import { Participants } from './Participants';
import { SaveDialog, Saved } from './Saved';
import { changeFilter, FACET_NAMES, FACETS, setFilter, settled, toggled, useFilter } from './store';

type Counted = Result<'bids.facets'>;

function Facets({ facets, filter }: { facets: Counted['facets']; filter: BidsFilter }): ReactNode {
  // A long list, as of a Dandiset's sessions, must not push the short ones out of sight.
  const excess = (name: FacetName): number => Math.max(0, facets[name].length - FEW);
  return FACET_NAMES.toSorted((a, b) => excess(a) - excess(b)).map((name) => {
    const chosen = filter[name] ?? [];
    const chips = facets[name].map(({ value, files, bytes }) => ({
      value,
      count: files,
      about: `${plural(files, 'file')}, ${formatBytes(bytes)}`,
    }));
    return (
      chips.length + chosen.length > 0 && (
        <Section key={name} title={FACETS[name]}>
          <Chips
            label={FACETS[name]}
            chips={chips}
            chosen={chosen}
            hideCounts={name === 'subjects'}
            onToggle={(value) => changeFilter({ [name]: toggled(chosen, value) })}
          />
          {name === 'tasks' && chosen.length > 0 && (
            <p className="muted small">Files that have no task stay chosen.</p>
          )}
        </Section>
      )
    );
  });
}

function Chosen({
  dataset,
  counted,
  children,
}: {
  dataset: string;
  counted: Counted;
  children: ReactNode;
}): ReactNode {
  const { subjects, total, missing, hits, notInstalled } = counted;
  const install = (): unknown => runJob('dataset.install', { dataset, paths: notInstalled });
  return (
    <>
      <div role="status">
        <Figures
          figures={{
            Subjects: `${formatNumber(subjects.chosen)} of ${formatNumber(subjects.all)}`,
            Files: formatNumber(total.files),
            Size: formatBytes(total.bytes),
            'Not here': formatBytes(missing.bytes),
          }}
        />
      </div>
      <UnknownSizes files={counted.unknownSizes} />
      {notInstalled.length > 0 && (
        <Notice
          tone="warn"
          action={
            <Button small onClick={install}>
              Install
            </Button>
          }
        >
          {plural(
            notInstalled.length,
            'subdataset of these subjects is',
            'subdatasets of these subjects are',
          )}{' '}
          not installed. What is inside is not counted.
        </Notice>
      )}
      {total.files === 0 ? (
        <Empty icon={SearchX} title="No saved file passes this filter" />
      ) : (
        <>
          <HitList label="Chosen files" hits={hits} onPick={services.revealFile} />
          <div className="row wrap">
            <div className="grow">{children}</div>
            {hits.length < total.files && (
              <span className="muted small">The first {formatNumber(hits.length)} are listed.</span>
            )}
          </div>
        </>
      )}
    </>
  );
}

function Study({ dataset, roots }: { dataset: string; roots: string[] }): ReactNode {
  const typed = useFilter((state) => state.filter);
  const root = roots.find((one) => one === (typed.root ?? '')) ?? roots[0] ?? '';
  const filter = settled({ ...typed, root });
  const asked = useQuery('bids.facets', { dataset, ...filter });
  const query = useSteady(asked);
  const [withCompanions, setWithCompanions] = useState(true);
  const isNarrowed = Object.keys(filter).some((name) => name !== 'root') || !!typed.where?.length;
  const paths = async (use: SelectionUse): Promise<string[]> => {
    const found = await call('bids.select', { dataset, ...filter });
    // Other subjects need the same companions, so a drop leaves them.
    return withCompanions && use !== 'content.drop' ? found.paths.concat(found.companions) : found.paths;
  };
  const filters = (
    <section className="bids-filters" aria-label="Filter">
      {roots.length > 1 && (
        <Select
          label="Folder"
          options={Object.fromEntries(roots.map((one) => [`/${one}`, one || 'The top of the dataset']))}
          value={`/${root}`}
          onChange={(value) => setFilter({ root: value.slice(1) })}
        />
      )}
      <Saved dataset={dataset} filter={filter} />
      <Participants counted={query.data} />
      {query.data && <Facets facets={query.data.facets} filter={filter} />}
    </section>
  );
  return (
    <ViewFrame
      title="Subjects"
      layout="fill"
      tools={
        isNarrowed && (
          <>
            <Button
              kind="quiet"
              icon={Bookmark}
              onClick={() => openDialog(<SaveDialog dataset={dataset} filter={filter} />)}
            >
              Save selection…
            </Button>
            <Button kind="quiet" onClick={() => setFilter({ root })}>
              Clear
            </Button>
          </>
        )
      }
      actions={<SelectionButtons dataset={dataset} disabled={!query.data?.total.files} paths={paths} />}
    >
      <Panes id="subjects" label="the filter" side="start" width={340} pane={filters}>
        <div className="bids-chosen stack" aria-busy={asked.state === 'loading'}>
          <Loaded query={query}>
            {(counted) => (
              <Chosen dataset={dataset} counted={counted}>
                {counted.companions > 0 && (
                  <Checkbox
                    label={`Get, copy and export with the ${plural(counted.companions, 'file that describes', 'files that describe')} them`}
                    hint="Such as their sidecars, the README, the dataset’s description and the whole table of participants."
                    value={withCompanions}
                    onChange={setWithCompanions}
                  />
                )}
              </Chosen>
            )}
          </Loaded>
        </div>
      </Panes>
    </ViewFrame>
  );
}

export function SubjectsView({ dataset: { root } }: DatasetProps): ReactNode {
  const query = useQuery('bids.roots', { dataset: root });
  if (query.data?.roots.length) return <Study dataset={root} roots={query.data.roots} />;
  return (
    <ViewFrame title="Subjects">
      <Loaded query={query}>
        {() => (
          <Empty icon={Users} title="This dataset has no subjects">
            In a BIDS dataset each subject has a folder, such as sub-01.
          </Empty>
        )}
      </Loaded>
    </ViewFrame>
  );
}
