import { runRemote } from '../special-remote/protocol';
import { OraRemote } from './ora';

const remote = new OraRemote();

// A cancel must not leave half an upload in the store. The signal is raised again because an exit would wait for the copy.
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP'] as const) {
  process.once(signal, () => {
    remote.close();
    process.kill(process.pid, signal);
  });
}
runRemote(remote);
