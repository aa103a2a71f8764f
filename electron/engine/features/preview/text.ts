import type { Parsed, Result } from '@shared/contract';
import { withUnpacked } from '../../formats/bytes';
import { decodeFile, encodingNotes } from '../../formats/tables/decode';
import { withFile } from '../../operations/preview/with-file';

export function previewText(params: Parsed<'preview.text'>): Promise<Result<'preview.text'>> {
  return withFile(params, (file) =>
    withUnpacked(file, async (bytes) => {
      const found = { encoding: 'utf-8', encodingGuessed: false };
      let text = '';
      for await (const piece of decodeFile(bytes, file.name, found, params.encoding)) {
        text += piece;
        if (text.length > params.limit) break;
      }
      return {
        text: text.slice(0, params.limit),
        complete: text.length <= params.limit,
        notes: encodingNotes(found),
      };
    }),
  );
}
