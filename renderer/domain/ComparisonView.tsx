import type { ComparedFile, Comparison } from '@shared/contract/changes';
import { formatBytes } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { services } from '../shell/feature';
import { Segmented } from '../ui/Button';
import { Diff } from '../ui/Diff';
import { Figures } from '../ui/layout';
import { Notice } from '../ui/status';
import './comparison/comparison.css';
import { ImageChanges } from './comparison/ImageChanges';
import { SubdatasetMove } from './comparison/SubdatasetMove';
import { TableChanges } from './comparison/TableChanges';
import { GetVersion } from './GetVersion';

type OfFile = Exclude<Comparison, { kind: 'subdataset' }>;
type Names = [before: string, after: string];

const SIDES = ['before', 'after'] as const;
const WAYS = {
  cells: 'Cells',
  fields: 'Fields',
  side: 'Side by side',
  swipe: 'Swipe',
  preview: 'Preview',
  lines: 'Lines',
};
type Way = keyof typeof WAYS;

const TABLE = /\.(csv|tsv|tab)(\.gz)?$/i;
const RECORDS = /\.(jsonl|ndjson)(\.gz)?$/i;
const IMAGE = /\.(png|jpe?g|gif|webp|bmp|svg|avif|ico)$/i;
const PAGE = /\.(ipynb|html?|md|markdown)$/i;

const REASONS = {
  same: 'The content is the same. Only its name or how it is kept differs, such as locked or unlocked.',
  binary: 'This is not text, so there are no lines to show.',
  'too-large': 'This is too large to show line by line.',
  'not-here': 'The content is not here, so its lines cannot be shown.',
};

/** The ways in which two versions that are here can be compared, the best first. */
function waysOf({ kind, before, after, files, fields }: OfFile): Way[] {
  if (fields) return ['fields', 'lines'];
  const path = (files.after ?? files.before)?.path ?? '';
  const isNamed = (!before || files.before) && (!after || files.after) && path !== '';
  if (!isNamed) return ['lines'];
  const lines: Way[] = kind === 'text' ? ['lines'] : [];
  const isDrawn = TABLE.test(path) || IMAGE.test(path);
  if (before && after && TABLE.test(path)) return ['cells', 'lines'];
  if (before && after && RECORDS.test(path)) return ['lines', 'cells'];
  if (before && after && IMAGE.test(path)) return ['side', 'swipe', ...lines];
  if (isDrawn || kind !== 'text') return ['preview', ...lines];
  return PAGE.test(path) ? ['lines', 'preview'] : lines;
}

function describe(version: OfFile['before']): string {
  if (!version) return 'No file';
  const size = version.size === null ? 'Unknown size' : formatBytes(version.size);
  return `${size} in ${version.store === 'git' ? 'git' : 'the annex'}`;
}

function Sizes({ comparison, names }: { comparison: OfFile; names: Names }): ReactNode {
  return (
    <Figures figures={{ [names[0]]: describe(comparison.before), [names[1]]: describe(comparison.after) }} />
  );
}

function NotHere({ comparison, names }: { comparison: OfFile; names: Names }): ReactNode {
  const absent = SIDES.filter((side) => comparison[side]?.here === false);
  const files = absent.flatMap((side) => comparison.files[side] ?? []);
  const sizes = absent.map((side) => comparison[side]?.size ?? Number.NaN);
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  const isOnly = !comparison.before || !comparison.after;
  const which = isOnly ? 'This version' : `The version “${names[absent[0] === 'before' ? 0 : 1]}”`;
  const label = `Get ${files.length > 1 ? 'both versions' : 'this version'}${Number.isNaN(bytes) ? '' : ` (${formatBytes(bytes)})`}`;
  return (
    <>
      <Sizes comparison={comparison} names={names} />
      <Notice>
        <p className="breaks">
          {absent.length > 1 ? 'Neither version is here.' : `${which} is not here.`}
          {files.length > 0 && ' Getting content checks nothing out.'}
        </p>
      </Notice>
      {files.length > 0 && (
        <div className="row">
          <GetVersion files={files}>{label}</GetVersion>
        </div>
      )}
    </>
  );
}

function Previews({ comparison: { files }, names }: { comparison: OfFile; names: Names }): ReactNode {
  const both = files.before && files.after;
  return (
    <div className="side-by-side">
      {SIDES.map((side, at) => {
        const file = files[side];
        return (
          file && (
            <figure key={side} className="stack tight">
              {both && <figcaption className="muted small clip">{names[at]}</figcaption>}
              <services.FilePreview dataset={file.dataset} path={file.path} revision={file.revision} />
            </figure>
          )
        );
      })}
    </div>
  );
}

interface Props {
  comparison: Comparison;
  names?: Names;
  /** Says which version is which, where neither is simply the earlier one. */
  explain?: boolean;
  /** For a file that only reads as lines, such as one with git's conflict markers. */
  linesOnly?: boolean;
  /** Makes the commits of a subdataset's move links. */
  onCommit?(id: string): void;
}

function FileComparison({
  comparison,
  names,
  explain,
  linesOnly,
}: Props & { comparison: OfFile; names: Names }): ReactNode {
  const [chosen, setChosen] = useState<Way>();
  const { kind, patch, fields, files } = comparison;
  const reason = kind !== 'text' && (
    <>
      <Sizes comparison={comparison} names={names} />
      <p className="muted">{REASONS[kind]}</p>
    </>
  );
  if (kind === 'same') return reason;
  if (SIDES.some((side) => comparison[side]?.here === false))
    return <NotHere comparison={comparison} names={names} />;
  const ways: Way[] = linesOnly && kind === 'text' ? ['lines'] : waysOf(comparison);
  const way = chosen && ways.includes(chosen) ? chosen : ways[0];
  const pair = files as Record<'before' | 'after', ComparedFile>;
  // What is read of the two is read anew when either changes.
  const key = `${files.before?.stamp} ${files.after?.stamp}`;
  const legend =
    way === 'cells'
      ? `${names[0]} → ${names[1]}`
      : (way === 'lines' || way === 'fields') && `− ${names[0]}, + ${names[1]}`;
  return (
    <>
      {(ways.length > 1 || (explain && legend)) && (
        <div className="row wrap">
          {ways.length > 1 && (
            <Segmented
              label="Compare as"
              options={Object.fromEntries(ways.map((one) => [one, WAYS[one]])) as Record<Way, string>}
              value={way as Way}
              onChange={setChosen}
            />
          )}
          {explain && <span className="muted small">{legend}</span>}
        </div>
      )}
      {way === 'fields' && (
        <p className="muted small">Each field has a line of its own here, so that layout does not count.</p>
      )}
      {way === 'fields' && <Diff key={key} patch={fields ?? ''} />}
      {way === 'cells' && <TableChanges key={key} {...pair} />}
      {(way === 'side' || way === 'swipe') && (
        <ImageChanges key={key} {...pair} names={names} swipe={way === 'swipe'} />
      )}
      {way === 'preview' && kind !== 'text' && <Sizes comparison={comparison} names={names} />}
      {way === 'preview' && <Previews comparison={comparison} names={names} />}
      {way === 'lines' &&
        (reason || (patch ? <Diff key={key} patch={patch} /> : <p className="muted">The file is empty.</p>))}
    </>
  );
}

/** Two versions of a path: a table by cell, an image side by side or by swipe, text by line, and a subdataset by its commits. */
export function ComparisonView({ comparison, names = ['Before', 'After'], ...props }: Props): ReactNode {
  if (comparison.kind === 'subdataset') return <SubdatasetMove move={comparison} onCommit={props.onCommit} />;
  return <FileComparison comparison={comparison} names={names} {...props} />;
}
