import { formatNumber } from '@shared/format';
import { type ReactNode, useEffect, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Segmented } from '../../ui/Button';
import { Loading } from '../../ui/status';
import { NoPreview, type PreviewProps, Read, Scroller } from './viewer/parts';

const MAX_PIXELS = 100e6;

type Measured = { width: number; height: number } | { message: string } | undefined;

/** A browser learns an image's size without unpacking it, so a small file that unpacks to gigabytes is never drawn. */
function useMeasured(url: string): Measured {
  const [measured, setMeasured] = useState<Measured>();
  useEffect(() => {
    const image = new Image();
    image.onload = () => {
      const { naturalWidth: width, naturalHeight: height } = image;
      setMeasured(
        width * height > MAX_PIXELS
          ? { message: `This image has ${width} × ${height} pixels, which is too much to preview.` }
          : { width, height },
      );
    };
    image.onerror = () => setMeasured({ message: 'This image seems to be damaged.' });
    image.src = url;
  }, [url]);
  return measured;
}

export function Picture({ url, alt }: { url: string; alt: string }): ReactNode {
  const measured = useMeasured(url);
  return (
    measured &&
    ('message' in measured ? (
      <span className="markdown-chip">{measured.message}</span>
    ) : (
      <img src={url} alt={alt} />
    ))
  );
}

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
