import type { Result } from '@shared/contract';
import { formatNumber, plural } from '@shared/format';
import { type ReactNode, useMemo, useState } from 'react';
import { useQuery } from '../../../engine/use-query';
import { SearchBox } from '../../../ui/fields';
import { Facts } from '../../../ui/layout';
import { Panes } from '../../../ui/Panes';
import { DataGrid } from '../viewer/DataGrid';
import { Notes, type PreviewProps, Read } from '../viewer/parts';
import { DicomImage } from './DicomImage';

type Dicom = Result<'preview.dicom'>;

const COLUMNS = ['Element', 'Value', 'Tag', 'VR'];
const SUMMARY = { Modality: '(0008,0060)', Series: '(0008,103E)', Scanner: '(0008,1090)' };

function Header({
  dicom: { entries, notes, syntax },
  path,
  full,
}: {
  full: boolean;
  dicom: Dicom;
  path: string;
}): ReactNode {
  const [typed, setTyped] = useState('');
  const { rows, numbers } = useMemo(() => {
    // So "EchoTime" finds Echo Time.
    const plain = (text: string): string => text.toLowerCase().replace(/[\s']/g, '');
    const found = [...entries.entries()].filter(([, { name, value, tag }]) =>
      [name, value, tag].some((text) => plain(text).includes(plain(typed))),
    );
    return {
      rows: found.map(([, { depth, name, value, tag, vr }]) => [
        '\u00a0\u00a0'.repeat(depth) + name,
        value,
        tag,
        vr,
      ]),
      numbers: found.map(([at]) => at + 1),
    };
  }, [entries, typed]);
  return (
    <div className="dicom-header">
      <SearchBox label="Filter the header" value={typed} onChange={setTyped} />
      <Notes notes={notes} />
      <DataGrid
        label={`Header of ${path}`}
        columns={COLUMNS}
        {...{ rows, numbers }}
        firstNumber={1}
        minWidth={44}
        maxWidth={full ? 215 : 136}
      />
      <p className="muted small" aria-live="polite">
        {rows.length < entries.length && `${formatNumber(rows.length)} of `}
        {plural(entries.length, 'line')} · {syntax}
      </p>
    </div>
  );
}

function Parts({ dicom, file, full }: PreviewProps & { dicom: Dicom }): ReactNode {
  const written = (tag: string): string | undefined =>
    dicom.entries.find((entry) => entry.depth === 0 && entry.tag === tag)?.value || undefined;
  const header = <Header dicom={dicom} path={file.path} full={full} />;
  const summary = (
    <Facts facts={Object.fromEntries(Object.entries(SUMMARY).map(([name, tag]) => [name, written(tag)]))} />
  );
  const image = (
    <div className="dicom-image">
      {dicom.hasImage ? <DicomImage file={file} /> : <p className="muted">This file holds no image.</p>}
      {summary}
    </div>
  );
  return full && dicom.hasImage ? (
    <Panes id="dicom" label="the header" side="end" width={620} pane={header}>
      {image}
    </Panes>
  ) : (
    <>
      {image}
      {header}
    </>
  );
}

export default function DicomPreview(props: PreviewProps): ReactNode {
  return (
    <Read query={useQuery('preview.dicom', props.file)} facts={props.facts}>
      {(dicom) => <Parts {...props} dicom={dicom} />}
    </Read>
  );
}
