import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { Surroundings } from '../../engine/model/places/stores/surroundings';
import { sshSharingFolder } from '../../engine/system/ssh-sharing';
import { missingTool } from '../../engine/system/tool-errors';

/** Children stay in git-annex's process group, with its way of asking for logins. */
export const IN_REMOTE: Surroundings = {
  start(program, args, output) {
    // The user's own git-annex starts this program too, with a PATH that is not the engine's.
    const sharing = program === 'ssh' && sshSharingFolder();
    const child = spawn(program, args, {
      env: sharing ? { ...process.env, PATH: `${sharing}:${process.env.PATH}` } : process.env,
      stdio: ['pipe', output ?? 'pipe', 'pipe'],
      windowsHide: true,
    }) as ChildProcessWithoutNullStreams;
    child.stdin.on('error', () => {});
    const exit = new Promise<number>((resolve, reject) => {
      child.on('error', () => reject(missingTool(program)));
      child.on('close', (code) => resolve(code ?? 128));
    });
    return { child, exit };
  },
  environment: process.env,
  resumesUploads: false,
};
