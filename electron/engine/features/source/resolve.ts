import type { Parsed, Result } from '@shared/contract';
import { resolveSource } from '../../operations/install/resolve';
import { userSettings } from '../../operations/install/settings';

export async function resolveText({ text }: Parsed<'source.resolve'>): Promise<Result<'source.resolve'>> {
  return resolveSource(await userSettings(), text);
}
