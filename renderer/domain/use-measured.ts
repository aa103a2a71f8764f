import { useEffect, useState } from 'react';

const MAX_PIXELS = 100e6;

type Measured = { width: number; height: number } | { message: string } | undefined;

/** A browser learns an image's size without unpacking it, so a small file that unpacks to gigabytes is never drawn. */
export function useMeasured(url: string): Measured {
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
