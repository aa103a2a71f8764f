import { toProblem } from '@shared/errors';
import { allMethods } from '../engine/engine';
import { cancelAllJobs } from '../engine/jobs/jobs';
import { callCommand } from './call';

const USAGE = `Usage:
  lading call <method> ['<json>' | -]   call the engine; the result is JSON on stdout
  lading serve [dataset] [--port N]     serve the window on loopback and print its URL
  lading methods                        list the methods`;

async function listMethods(): Promise<number> {
  const methods = Object.entries(await allMethods()).sort(([a], [b]) => (a < b ? -1 : 1));
  for (const [name, { summary }] of methods) console.log(`${name.padEnd(24)} ${summary}`);
  return 0;
}

async function main([command, ...args]: string[]): Promise<number> {
  if (command === 'call') return callCommand(args);
  if (command === 'serve') return (await import('./serve')).serveCommand(args);
  if (command === 'methods') return listMethods();
  const asked = command === '--help' || command === '-h';
  (asked ? console.log : console.error)(USAGE);
  return asked ? 0 : 1;
}

// Children lead their own process groups, so a Ctrl+C reaches them only through a cancel.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.once(signal, () => cancelAllJobs().then(() => setTimeout(() => process.exit(1), 50)));
}

main(process.argv.slice(2)).then(
  (code) => {
    process.exitCode = code;
  },
  (error) => {
    console.error(toProblem(error).message);
    process.exitCode = 1;
  },
);
