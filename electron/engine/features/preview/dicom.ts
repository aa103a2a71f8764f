import type { Parsed, Result } from '@shared/contract';
import { toBase64, withUnpacked } from '../../formats/bytes';
import { aspectOf, paint } from '../../formats/dicom/display';
import { readDicom } from '../../formats/dicom/elements';
import { pixelsOf, readFrame } from '../../formats/dicom/frames';
import { syntaxName } from '../../formats/dicom/syntaxes';
import { listHeader } from '../../formats/dicom/values';
import { withFile } from '../../operations/preview/with-file';

export function previewHeader(params: Parsed<'preview.dicom'>): Promise<Result<'preview.dicom'>> {
  return withFile(params, async (file) => {
    const dicom = await withUnpacked(file, readDicom);
    return { syntax: syntaxName(dicom.syntax), hasImage: !!pixelsOf(dicom), ...listHeader(dicom.elements) };
  });
}

export function previewFrame(params: Parsed<'preview.frame'>): Promise<Result<'preview.frame'>> {
  return withFile(params, (file) =>
    withUnpacked(file, async (bytes) => {
      const dicom = await readDicom(bytes);
      const frame = await readFrame(dicom, params.frame);
      const { width, height, frames } = frame;
      const [x, y] = params.at ?? [width >> 1, height >> 1];
      const at: [number, number] = [Math.min(x, width - 1), Math.min(y, height - 1)];
      const { pixels, ...picture } = paint(
        dicom.elements,
        params.frame,
        frame,
        at[1] * width + at[0],
        params.window,
      );
      const aspect = aspectOf(dicom.elements, params.frame);
      return { width, height, frames, aspect, at, pixels: toBase64(pixels), ...picture };
    }),
  );
}
