import * as z from 'zod';
import { dataset, nothing } from './common';
import { query } from './method';

export const loginKind = z.enum(['password', 'token', 's3', 'ssh-password', 'passphrase']);
export type LoginKind = z.infer<typeof loginKind>;

const login = z.object({
  id: z.string(),
  kind: loginKind,
  place: z.string().describe('The server or key file that it is bound to'),
  name: z.string().optional(),
  account: z.string().describe('The user name, or the end of the key id'),
  kept: z.enum(['keyring', 'memory']),
});
export type Login = z.infer<typeof login>;

const permission = z.object({ name: z.string(), place: z.string() });
export type Permission = z.infer<typeof permission>;

const id = z.string();

export const loginMethods = {
  'login.list': query(
    'The logins that Lading knows, without their secrets; with `dataset`, also those that git-annex keeps in it.',
    { dataset: dataset.optional() },
    z.object({
      logins: z.array(login),
      remotes: z.array(z.object({ name: z.string(), kind: loginKind, place: z.string() })),
      permissions: z.array(permission),
      hasKeyring: z.boolean(),
      s3Endpoint: z.string(),
    }),
  ),
  'login.change': query('Asks in the window for a login to replace this one.', { id }, nothing),
  'login.forget': query('Forgets a login.', { id }, nothing),
  'login.allow': query(
    "Lets datasets' own provider files send the login `name` of your environment to the server `place`.",
    { name: z.string().min(1), place: z.url({ protocol: /^https?$/ }), allowed: z.boolean().default(true) },
    nothing,
  ),
  'login.setS3Endpoint': query(
    'Sets the server behind s3:// addresses. An empty one means Amazon.',
    { endpoint: z.union([z.literal(''), z.url({ protocol: /^https?$/ })]) },
    nothing,
  ),
};
