import { formatNumber } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { useMeasured } from '../../domain/use-measured';
import { useQuery } from '../../engine/use-query';
import { Segmented } from '../../ui/Button';
import { Loading } from '../../ui/status';
import { NoPreview, type PreviewProps, Read, Scroller } from './viewer/parts';

function Framed({ url, file, facts, full }: PreviewProps & { url: string }): ReactNode {
  const [zoom, setZoom] = useState('fit');
  const measured = useMeasured(url);
  if (!measured) return <Loading />;
  if ('message' in measured) return <NoPreview facts={facts} problem={measured} />;
  return (
    <>
      <Scroller label={`Image ${file.path}`} className={`image-frame ${zoom}`}>
        <img src={url} alt={file.path} />
      </Scroller>
      <div className="row">
        <p className="muted small grow">
          {facts.format && `${facts.format} · `}
          {formatNumber(measured.width)} × {formatNumber(measured.height)} pixels
        </p>
        {full && (
          <Segmented
            label="Zoom"
            value={zoom}
            options={{ fit: 'Fit', actual: 'Actual size' }}
            onChange={setZoom}
          />
        )}
      </div>
    </>
  );
}

export default function ImagePreview(props: PreviewProps): ReactNode {
  return (
    <Read query={useQuery('preview.image', props.file)} facts={props.facts}>
      {({ url }) => <Framed {...props} url={url} />}
    </Read>
  );
}
