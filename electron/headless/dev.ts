import { cancelAllJobs } from '../engine/runtime/jobs';
import { serveCommand } from './serve';

// The server under `npm run dev`. Its token outlives it, so that an open tab finds the next one.

const quit = (): Promise<never> => cancelAllJobs().then(() => process.exit(0));
process.on('message', quit).on('disconnect', quit).on('SIGINT', quit);

const { LADING_DEV_TOKEN } = process.env;
delete process.env.LADING_DEV_TOKEN;
serveCommand(process.argv.slice(2), LADING_DEV_TOKEN);
