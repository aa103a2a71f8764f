import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// The Docker adapter shares this file, so it imports nothing of the engine.

export const ENGINES = ['podman', 'docker'] as const;
export type Engine = (typeof ENGINES)[number];

/** Where a program is on the PATH. Nothing is started to find out. */
export function findProgram(name: string): string | null {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  for (const folder of (process.env.PATH ?? '').split(delimiter).filter(Boolean)) {
    try {
      accessSync(join(folder, file), constants.X_OK);
      if (statSync(join(folder, file)).isFile()) return join(folder, file);
    } catch {}
  }
  return null;
}

/** The installed engines for Docker images, in the order to try them. LADING_CONTAINER_ENGINE allows just one. */
export function installedEngines(): Engine[] {
  const only = process.env.LADING_CONTAINER_ENGINE;
  return ENGINES.filter((engine) => (!only || engine === only) && findProgram(engine));
}

export const NO_ENGINE = 'This needs Podman or Docker, and neither is installed. Install one and try again.';
