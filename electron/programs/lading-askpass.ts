import { askEngine } from '../engine/system/engine-link';

// ssh starts this with its question as the argument, and reads the answer from stdout.

// On Windows the real parent is a new sh each time, which would hide that the same ssh asks again.
const pid = Number(process.env.LADING_PARENT) || process.ppid;
const question = { prompt: process.argv[2] ?? '', hint: process.env.SSH_ASKPASS_PROMPT, pid };

askEngine('ssh', question).then((answer) => {
  if (answer === null) process.exitCode = 1;
  else process.stdout.write(`${answer}\n`);
});
