import { LadingError } from '@shared/errors';
import { findProgram, installedEngines, NO_ENGINE } from '../../system/find-program';

export const LABELS = {
  podman: 'Podman',
  docker: 'Docker',
  apptainer: 'Apptainer',
  singularity: 'Singularity',
};
type Runtime = keyof typeof LABELS;

/** Each pair takes the same arguments. */
const TWIN: Record<Runtime, Runtime> = {
  podman: 'docker',
  docker: 'podman',
  apptainer: 'singularity',
  singularity: 'apptainer',
};

/** Whatever Python the author had, by name or by path. */
const ADAPTER_CALL =
  /(?<![^\s;&|('"`])(?:"[^"\n]{0,260}python[\w.]*"|'[^'\n]{0,260}python[\w.]*'|[^\s;&|()'"`]{1,1000}) +-m +datalad_container\.adapters\.docker\b/g;
const FIRST_WORD = /^\s*(podman|docker|apptainer|singularity)(?=\s)/;

export function usesAdapter(command: string): boolean {
  return command.includes('datalad_container.adapters.docker');
}

/** The runtime, or its twin if only that is installed. */
export function requireRuntime(runtime: Runtime, advice = 'Install one and try again.'): Runtime {
  const found = [runtime, TWIN[runtime]].find(findProgram);
  if (found) return found;
  throw new LadingError(
    'missing-runtime',
    `This needs ${LABELS[runtime]} or ${LABELS[TWIN[runtime]]}, and neither is installed. ${advice}`,
  );
}

/**
 * A recorded command as it runs here: Lading's adapter answers for DataLad's Python one, and a runtime's twin for one
 * that is not installed. The record is not changed. It throws if no runtime will do.
 */
export function forThisMachine(command: string): string {
  if (usesAdapter(command)) {
    if (installedEngines().length === 0) throw new LadingError('missing-runtime', NO_ENGINE);
    return command.replace(ADAPTER_CALL, 'lading-docker-adapter');
  }
  return command.replace(FIRST_WORD, (_, runtime: Runtime) => requireRuntime(runtime));
}
