import type { Parsed, Result } from '@shared/contract';
import { withFile } from '../../operations/preview/with-file';

export function readBytes(params: Parsed<'preview.bytes'>): Promise<Result<'preview.bytes'>> {
  return withFile(params, async (file) => ({
    bytes: (await file.read(params.offset, params.length)).toString('base64'),
  }));
}
