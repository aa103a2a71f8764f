import { commandLine } from '@shared/shell';
import type { SimpleGit } from 'simple-git';
import { task, throwIfCancelled } from '../runtime/task';
import { toolEnvironment } from '../system/environment';
import { passGuard } from '../system/guard';
import { explainFailure } from '../system/tool-errors';
import type { Repository } from './repository';

/**
 * simple-git with Lading's environment, log and errors, for short local commands: remotes, branches and tags.
 * It cannot end a process group, so whatever uses the network or may take long goes through `git()`.
 */
export async function porcelain<T>(
  repository: Repository,
  work: (git: SimpleGit) => Promise<T>,
  extraEnv: Record<string, string> = {},
): Promise<T> {
  throwIfCancelled();
  await passGuard(repository.root);
  const { log } = task();
  const env = toolEnvironment(extraEnv);
  // Loaded only now, so that a job which merely might need it does not wait for it.
  const { simpleGit } = await import('simple-git');
  const client = simpleGit({
    baseDir: repository.root,
    // The environment is the user's own and Lading's, not input to guard against.
    allowEnvironment: Object.keys(env),
    allowConfig: Object.entries(env).flatMap(([name, key]) =>
      name.startsWith('GIT_CONFIG_KEY_') && key ? [key] : [],
    ),
    unsafe: { allowAbbreviatedOptions: true },
    // By default a non-zero exit with nothing on stderr counts as success.
    errors: (error, { exitCode, stdErr, stdOut }) =>
      error ?? (exitCode === 0 ? undefined : Buffer.concat([...stdErr, ...stdOut, Buffer.from('\n')])),
  })
    .env(env)
    .outputHandler((_program, _stdout, _stderr, args) =>
      log(`$ ${commandLine('git', args)}  # in ${repository.root}`),
    );
  try {
    return await work(client);
  } catch (error) {
    throw explainFailure(error instanceof Error ? error.message : String(error));
  }
}
