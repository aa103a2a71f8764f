import type { Cluster } from '@shared/contract/batch';
import type { ErrorCode } from '@shared/error-codes';
import { LadingError, type Problem } from '@shared/errors';
import { commandLine, quote } from '@shared/shell';
import { runScript } from '../../system/ssh';
import type { Scheduler, Standing } from './scheduler';
import { hostOf, ladingCommand, onSite, setupLines, writing } from './site';
import type { BatchRecord, Round } from './store';

const DEFAULT_ARRAY_SIZE = 1001;
/** Any exit code of ssh but this is the script's own. */
const SSH_FAILED = 255;

const killed = (code: ErrorCode, message: string): Problem => ({ code, message });
const KILLED = killed('job-killed', 'The job was killed: Slurm or someone with scancel ended it.');
const ENDINGS: Record<string, Problem> = {
  TIMEOUT: killed('job-timed-out', 'The job reached its time limit. Retry it with more time.'),
  OUT_OF_MEMORY: killed('job-out-of-memory', 'The job ran out of memory. Retry it with more.'),
  NODE_FAIL: killed('node-failed', 'The node that ran the job failed.'),
  BOOT_FAIL: killed('node-failed', 'The node for the job could not be started.'),
  PREEMPTED: killed('job-preempted', 'The job had to make room for one with a higher priority.'),
  DEADLINE: killed('job-timed-out', 'The job could not start before its deadline.'),
  CANCELLED: KILLED,
};

/** Slurm forgets a job minutes after its end, and then only its output tells why it ended. */
export const TELLING_LINES = '^(slurmstepd|[[][0-9T:.-]+[]] error).*(CANCELLED AT|oom[-_]kill)';

export function endingIn(line: string): Problem | undefined {
  if (/oom[-_]kill/.test(line)) return ENDINGS.OUT_OF_MEMORY;
  if (line.includes('TIME LIMIT')) return ENDINGS.TIMEOUT;
  if (line.includes('NODE FAILURE')) return ENDINGS.NODE_FAIL;
  return line.includes('PREEMPTION') ? ENDINGS.PREEMPTED : KILLED;
}

function standingOf(state: string): Standing {
  if (/^(PENDING|CONFIGURING|REQUEUE|RESV_DEL_HOLD|SPECIAL_EXIT)/.test(state)) return 'queued';
  // A shared file system may show the results of a completed job only a little later.
  return ENDINGS[state] ?? (state === 'FAILED' ? 'ended' : 'running');
}

/** Rounds are found by name, so one is followed even if the connection was lost before sbatch could answer. */
const nameOf = ({ id }: BatchRecord, round: Round): string => `lading-${id}-${round.name}`;

/** No item's name is in it: a job finds its item by its index, in a JSON file. */
function jobScript(cluster: Cluster): string {
  const params = `"{\\"folder\\": \\".\\", \\"round\\": \\"$1\\", \\"index\\": $SLURM_ARRAY_TASK_ID}"`;
  return `#!/bin/sh\nfolder=$PWD\n${setupLines(cluster)}cd "$folder"\nexec ${ladingCommand(cluster)} call batch.work ${params}\n`;
}

interface Queued {
  name: string;
  array: string;
  index: number;
  state: string;
}

/** A site's wrapper of squeue may add lines of its own. */
export function parseQueue(text: string): Queued[] {
  const lines = text.matchAll(/^ *(\S+) (\d+) (\S+) (\S+)/gm);
  return [...lines].map(([, name = '', array = '', index, state = '']) => ({
    name,
    array,
    index: Number(index),
    state,
  }));
}

async function queue(batch: BatchRecord): Promise<Queued[]> {
  const names = batch.rounds.map((round) => nameOf(batch, round)).join(',');
  const squeue = [
    'squeue',
    '--noheader',
    '--array',
    '--all',
    '--states=all',
    `--name=${names}`,
    '--format=%j %F %K %T',
  ];
  return parseQueue(await onSite(batch.cluster, commandLine(squeue)));
}

export const slurm: Scheduler = {
  async largestRound({ cluster }) {
    const settings = await onSite(cluster, 'scontrol show config 2>/dev/null || :');
    const [size, tasks] = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map((key) =>
      Number(key.exec(settings)?.[1]),
    );
    return Math.min(size || DEFAULT_ARRAY_SIZE, tasks || Number.POSITIVE_INFINITY);
  },

  async submit(batch, round, previous) {
    const { cluster, atOnce, folder } = batch;
    const { partition, account, time, memory: mem, cpus } = cluster;
    const before =
      previous && atOnce && (await queue(batch)).find(({ name }) => name === nameOf(batch, previous));
    const options = {
      ...{
        'job-name': nameOf(batch, round),
        array: `0-${round.jobs.length - 1}${atOnce ? `%${atOnce}` : ''}`,
      },
      ...{ output: `logs/${round.name}-%a.out`, partition, account, time, mem, 'cpus-per-task': cpus },
      dependency: before && `afterany:${before.array}`,
    };
    const flags = Object.entries(options).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : []));
    const sbatch = commandLine('sbatch', '--no-requeue', flags, 'job.sh', round.name);
    const script = `${setupLines(cluster)}cd ${quote(folder)}\n${writing('job.sh', jobScript(cluster))}\n${sbatch} || exit 1`;
    const okCodes = Array.from({ length: SSH_FAILED }, (_, code) => code);
    const { code, stderr } = await runScript(hostOf(cluster), script, { okCodes });
    if (code === 0) return;
    const why = stderr.trim().split('\n').slice(-3).join(' ').replaceAll('sbatch: error: ', '');
    throw new LadingError('submission-rejected', `Slurm rejected the batch: ${why}`, { detail: stderr });
  },

  async look(batch) {
    const states = new Map((await queue(batch)).map(({ name, index, state }) => [`${name} ${index}`, state]));
    return ({ round, index }) => {
      const state = states.get(`${nameOf(batch, round)} ${index}`);
      return state ? standingOf(state) : 'ended';
    };
  },

  async cancel(batch, attempts) {
    const wanted = new Set(attempts.map(({ round, index }) => `${nameOf(batch, round)} ${index}`));
    const ids = (await queue(batch)).filter(({ name, index }) => wanted.has(`${name} ${index}`));
    // Waiting jobs first, or each would start in the place of one just ended.
    const words = ids.map(({ array, index }) => `${array}_${index}`).reverse();
    if (words.length > 0) await onSite(batch.cluster, commandLine('scancel', '--quiet', words));
  },
};
