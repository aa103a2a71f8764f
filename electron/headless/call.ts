import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '@shared/contract/common';
import { LadingError, toProblem } from '@shared/errors';
import { describeActivity } from '@shared/wording/progress';
import { call } from '../engine/engine';
import type { Connection } from '../engine/runtime/connection';
import { annexTooOld, isTooOld, OLDEST_ANNEX } from '../engine/system/annex-version';
import { digestOf } from '../engine/system/digest';
import { stampOf, writeAtomically } from '../engine/system/files';
import { findProgram } from '../engine/system/find-program';
import { cacheFolder } from '../engine/system/folders';
import { versionOf } from '../engine/system/versions';

const PROGRESS_EVERY_MS = 1000;

function parseParams(text = '{}'): unknown {
  try {
    return JSON.parse(text === '-' ? readFileSync(0, 'utf8').replace(/^\uFEFF/, '') : text);
  } catch (error) {
    throw new LadingError('bad-params', `The parameters are not JSON: ${(error as Error).message}`);
  }
}

/** Asks nothing, and shows a job's progress on stderr. */
function terminal(): Connection {
  let shownAt = Date.now();
  let waitingFor: string | undefined;
  const send: Connection['send'] = (event) => {
    if (event.type !== 'job' || event.job.endedAt) return;
    const { job } = event;
    // No event follows while it waits.
    if (job.waitingFor === waitingFor && Date.now() - shownAt < PROGRESS_EVERY_MS) return;
    [shownAt, waitingFor] = [Date.now(), job.waitingFor];
    console.error(`${job.title}: ${describeActivity(job)}`);
  };
  return { interactive: false, send };
}

async function warnOfOldAnnex(): Promise<void> {
  // A program that has passed is noted, since starting it takes longer than many a job.
  const program = findProgram('git-annex') ?? '';
  const passed = join(
    cacheFolder(),
    'tools',
    digestOf(`${program} ${stampOf(program)} ${OLDEST_ANNEX}`, 'sha1'),
  );
  if (existsSync(passed)) return;
  const version = await versionOf('git-annex');
  if (version && isTooOld(version)) console.error(annexTooOld(version).message);
  else if (version) await writeAtomically(passed, '').catch(() => {});
}

export async function callCommand([method = '', params]: string[]): Promise<number> {
  let warned: Promise<void> | undefined;
  // Queries do without git-annex. A job need not wait for the answer.
  const onStart = (): void => {
    warned = warnOfOldAnnex();
  };
  try {
    const result = await call(method, parseParams(params), { connection: terminal(), onStart });
    process.stdout.write(`${JSON.stringify(result)}\n`);
    return (result as Partial<Report>).failures?.length ? 1 : 0;
  } catch (error) {
    process.stdout.write(`${JSON.stringify({ error: toProblem(error) })}\n`);
    return 1;
  } finally {
    await warned;
  }
}
