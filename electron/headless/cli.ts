import { existsSync } from 'node:fs';
import { toProblem } from '@shared/errors';
import { cancelAllJobs } from '../engine/runtime/jobs';
import { callCommand } from './call';

const USAGE = `Usage:
  lading [dataset]                      open the window, or serve it where there is no display
  lading call <method> ['<json>' | -]   call the engine; the result is JSON on stdout
  lading serve [dataset] [--port N]     serve the window on loopback and print its URL
  lading methods [--json]               list the methods`;

async function main([command, ...args]: string[]): Promise<number> {
  if (command === 'call') return callCommand(args);
  if (command === 'serve') return (await import('./serve')).serveCommand(args);
  if (command === 'methods') return (await import('./methods')).methodsCommand(args);
  if (command === undefined) return (await import('./open')).openCommand([]);
  if (existsSync(command)) return (await import('./open')).openCommand([command]);
  const asked = command === '--help' || command === '-h';
  if (!asked) console.error(`"${command}" is neither a command nor a folder.`);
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
