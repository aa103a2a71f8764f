import type { Slice } from '@shared/contract/preview';
import { fromBase64 } from './parts';

/** Draws grey levels or, where there are three bytes for each pixel, red, green and blue. */
export function paintPixels(canvas: HTMLCanvasElement | null, { width, height, pixels }: Slice): void {
  const image = new ImageData(width, height);
  const { data } = image;
  const bytes = fromBase64(pixels);
  const isColour = bytes.length === 3 * width * height;
  data.fill(255);
  for (let pixel = 0; pixel < width * height; pixel++)
    for (let channel = 0; channel < 3; channel++)
      data[4 * pixel + channel] = bytes[isColour ? 3 * pixel + channel : pixel] as number;
  canvas?.getContext('2d')?.putImageData(image, 0, 0);
}
