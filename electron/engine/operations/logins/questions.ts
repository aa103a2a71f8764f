import type { Answer, Question } from '@shared/contract/job';
import type { LoginKind } from '@shared/contract/login';
import type { Secret, WantedLogin } from '../../system/engine-link';

const FIELDS: Record<LoginKind, Question['fields']> = {
  password: [
    { name: 'user', label: 'User name' },
    { name: 'password', label: 'Password or access token', secret: true },
  ],
  token: [{ name: 'token', label: 'Access token', secret: true }],
  s3: [
    { name: 'key_id', label: 'Access key ID' },
    { name: 'secret_id', label: 'Secret access key', secret: true },
  ],
  'ssh-password': [{ name: 'password', label: 'Password', secret: true }],
  passphrase: [{ name: 'password', label: 'Passphrase', secret: true }],
};

export interface QuestionOptions {
  /** `annex`: git-annex keeps the logins of its own special remotes itself. */
  keeper: 'keyring' | 'memory' | 'annex';
  refused?: boolean;
  /** Fills in the fields that are no secret. */
  earlier?: Secret;
}

const KEEPING = {
  keyring: '',
  memory: 'No system keyring is available, so Lading keeps this in memory only, until it quits.',
  annex: 'git-annex keeps this unencrypted in the .git folder of this clone, readable by you alone.',
};

function heading({ kind, place, name, user }: WantedLogin): [title: string, message: string] {
  if (kind === 'passphrase') return ['Unlock your SSH key', `The key ${place} needs its passphrase.`];
  const host = place.replace(/^https?:\/\//, '');
  const what = {
    s3: 'S3 keys',
    token: 'an access token',
    password: 'a login',
    'ssh-password': 'the SSH password',
  };
  const need = `${what[kind]}${user ? ` of ${user}` : ''}${name ? ` for ${name}` : ''}`;
  return [`Log in to ${name ?? host}`, `${place} needs ${need}. What you enter is used for no other server.`];
}

export function loginQuestion(wanted: WantedLogin, { keeper, refused, earlier }: QuestionOptions): Question {
  const { kind, place, user, signUp, askedBy } = wanted;
  const [title, message] = heading(wanted);
  const warnings = [
    refused && (kind === 'passphrase' ? 'That passphrase is wrong.' : 'The server refused that login.'),
    askedBy &&
      `The dataset's own file ${askedBy} asks for this. Go on only if this is the server you expect.`,
    place.startsWith('http:') && kind !== 's3' && 'This connection is not encrypted.',
  ];
  return {
    title,
    message: [message, signUp && `No account yet? See ${signUp}`, KEEPING[keeper]]
      .filter(Boolean)
      .join('\n\n'),
    warning: warnings.filter(Boolean).join(' ') || undefined,
    fields: FIELDS[kind]
      .filter(({ name }) => !(name === 'user' && user))
      .map((field) => (field.secret ? field : { ...field, value: earlier?.[field.name] })),
    checkbox: keeper === 'keyring' ? { label: 'Remember in the system keyring', checked: true } : undefined,
    confirm: kind === 'passphrase' ? 'Unlock' : 'Log in',
  };
}

/** Pasted keys often bring a space along; only a password may mean it. A line break would end a protocol's line. */
export function secretFrom({ kind, user }: WantedLogin, { values }: Answer): Secret {
  const typed = FIELDS[kind].map(({ name }) => {
    const value = (values[name] ?? '').replace(/[\r\n\0]/g, '');
    return [name, name === 'password' ? value : value.trim()];
  });
  return { ...Object.fromEntries(typed), ...(user && { user }) };
}
