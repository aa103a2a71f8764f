import { text } from 'node:stream/consumers';
import type { Parsed, Result } from '@shared/contract';
import { tooLarge } from '../../formats/refusals';
import { requireDrawable } from '../../formats/svg';
import { decodeFile } from '../../formats/tables/decode';
import { withFile } from '../../model/with-file';

const MAX_BYTES = 30e6;

export function previewImage(params: Parsed<'preview.image'>): Promise<Result<'preview.image'>> {
  return withFile(params, async (file) => {
    if (file.size > MAX_BYTES) throw tooLarge('This image is larger than 30 MB');
    const isSvg = /\.svg$/i.test(file.name);
    if (isSvg)
      requireDrawable(
        await text(decodeFile(file.location, file.name, { encoding: 'utf-8', encodingGuessed: false })),
      );
    const bytes = await file.read(0, file.size);
    // Browsers tell bitmap formats apart by their bytes. Only SVG must be named, and in an <img> it runs and loads nothing.
    const type = isSvg ? 'image/svg+xml' : 'image/png';
    return { url: `data:${type};base64,${bytes.toString('base64')}` };
  });
}
