import { askEngine } from '../remotes/engine-link';

// ssh starts this with its question as the argument, and reads the answer from stdout.

const question = { prompt: process.argv[2] ?? '', hint: process.env.SSH_ASKPASS_PROMPT, pid: process.ppid };

askEngine('ssh', question).then((answer) => {
  if (answer === null) process.exitCode = 1;
  else process.stdout.write(`${answer}\n`);
});
