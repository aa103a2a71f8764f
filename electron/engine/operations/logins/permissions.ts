import type { Parsed, Result } from '@shared/contract';
import type { Permission } from '@shared/contract/login';
import * as z from 'zod';
import { ask } from '../../runtime/prompts';
import type { WantedLogin } from '../../system/engine-link';
import { storedFile } from '../../system/stored-file';

// Where the user has agreed that a dataset's provider file may send a secret of their environment.

export const file = storedFile(
  'login-permissions.json',
  1,
  z.object({ allowed: z.array(z.object({ name: z.string(), place: z.string() })) }),
  { allowed: [] },
);

export async function permissions(): Promise<Permission[]> {
  return (await file.read()).allowed;
}

export async function askPermission({ name = '', place, askedBy }: WantedLogin): Promise<boolean> {
  if ((await permissions()).some((old) => old.name === name && old.place === place)) return true;
  const answer = await ask(`allow ${name} ${place}`, {
    title: `Use your ${name} login here?`,
    message: `The dataset's own file ${askedBy} asks to use the login ${name} from your environment or git settings for this server:`,
    verbatim: place,
    warning: 'Allow it only if the login was made for this server.',
    fields: [],
    confirm: 'Allow',
  });
  if (answer) await allowLogin({ name, place, allowed: true });
  return answer !== null;
}

export async function allowLogin(params: Parsed<'login.allow'>): Promise<Result<'login.allow'>> {
  const { name } = params;
  const place = new URL(params.place).origin;
  await file.update(({ allowed }) => ({
    allowed: [
      ...allowed.filter((old) => old.name !== name || old.place !== place),
      ...(params.allowed ? [{ name, place }] : []),
    ],
  }));
  return {};
}
