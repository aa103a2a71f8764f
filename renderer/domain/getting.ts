import { parentPath } from '@shared/paths';
import { create } from 'zustand';
import { runJob } from '../engine/jobs';
import { useSession } from '../shell/session';

interface Get {
  dataset: string;
  paths?: string[];
  recursive: boolean;
}

const useGets = create<{ dataset: string; paths: ReadonlySet<string>; recursive: boolean }[]>(() => []);

/** Time to list the files again, so that none says "not here" between "getting" and "here". */
const RELISTING_MS = 500;

/** Runs a get. Until it ends, the files that it covers say so. */
export async function runGet(params: Get): Promise<void> {
  const get = { ...params, paths: new Set(params.paths ?? ['']) };
  useGets.setState((gets) => [...gets, get], true);
  await runJob('content.get', params);
  setTimeout(() => useGets.setState((gets) => gets.filter((other) => other !== get), true), RELISTING_MS);
}

function covers(paths: ReadonlySet<string>, path: string): boolean {
  return paths.has(path) || (path !== '' && covers(paths, parentPath(path)));
}

/** Whether a get is under way for this file of the open dataset. One that leaves out subdatasets counts only for the files it names. */
export function useIsGetting(path: string): boolean {
  return useGets((gets) =>
    gets.some(
      ({ dataset, paths, recursive }) =>
        dataset === useSession.getState().root && (recursive ? covers(paths, path) : paths.has(path)),
    ),
  );
}
