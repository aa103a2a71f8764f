import { text } from 'node:stream/consumers';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { tooLarge } from '../../formats/refusals';
import { requireDrawable } from '../../formats/svg';
import { decodeFile } from '../../formats/tables/decode';
import { withFile } from '../../operations/preview/with-file';

const MAX_BYTES = 30e6;
const MAX_FAR_BYTES = 10e6;

export function previewImage(params: Parsed<'preview.image'>): Promise<Result<'preview.image'>> {
  return withFile(params, async (file) => {
    if (file.size > MAX_BYTES) throw tooLarge('This image is larger than 30 MB');
    if (file.far && file.size > MAX_FAR_BYTES)
      throw new LadingError(
        'too-large',
        'An image is read whole, and this one is larger than 10 MB. Get it to see it.',
      );
    const isSvg = /\.svg$/i.test(file.name);
    if (isSvg)
      requireDrawable(await text(decodeFile(file, file.name, { encoding: 'utf-8', encodingGuessed: false })));
    const bytes = await file.read(0, file.size);
    // Browsers tell bitmap formats apart by their bytes. Only SVG must be named, and in an <img> it runs and loads nothing.
    const type = isSvg ? 'image/svg+xml' : 'image/png';
    return { url: `data:${type};base64,${bytes.toString('base64')}` };
  });
}
