import { text } from 'node:stream/consumers';
import { askEngine } from '../engine/system/engine-link';

// The last of git's credential helpers, so it is asked only when the user's own have no answer.

async function main(action: string): Promise<void> {
  const lines = (await text(process.stdin)).matchAll(/^([^=\n]+)=(.*)$/gm);
  const fields = Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
  const secret = await askEngine('git', { action, fields });
  if (secret) process.stdout.write(`username=${secret.user}\npassword=${secret.password}\n`);
}

main(process.argv[2] ?? '');
