import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { requireTag, scratch } from './sandbox';
import { attempt } from './tools';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * A real Slurm of one node on loopback, with its own munge key and no accounting, so no `sacct`.
 * `setup` is the shell line that points Slurm's commands at it. Arrays may have at most `arraySize` jobs.
 */
export async function startSlurm({ arraySize = 1001 } = {}) {
  requireTag('slurm');
  const folder = scratch();
  const at = (name) => join(folder, name);
  const [host] = hostname().split('.');
  const { username } = userInfo();
  const [controllerPort, nodePort] = await freePorts(2);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  chmodSync(folder, 0o755);
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    SlurmUser: username,
    SlurmdUser: username,
    AuthInfo: `socket=${at('munge.socket')}`,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1,sched_min_interval=0',
    MpiDefault: 'none',
    ReturnToService: 2,
    MessageTimeout: 60,
    MaxArraySize: arraySize,
    SlurmdParameters: 'config_overrides',
    StateSaveLocation: at('state'),
    SlurmdSpoolDir: at('spool'),
    SlurmctldPidFile: at('slurmctld.pid'),
    SlurmdPidFile: at('slurmd.pid'),
    SlurmctldLogFile: at('slurmctld.log'),
    SlurmdLogFile: at('slurmd.log'),
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=6 State=UNKNOWN`,
    PartitionName: 'short Nodes=ALL Default=YES State=UP',
  };
  writeFileSync(
    at('slurm.conf'),
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );
  const env = { SLURM_CONF: at('slurm.conf') };
  const slurm = async (program, ...args) => (await attempt('/', program, args, { env })).stdout.trim();
  const daemons = [];
  const launch = (program, ...args) => {
    const child = spawn(`/usr/sbin/${program}`, args, { env: { ...process.env, ...env }, stdio: 'ignore' });
    daemons.unshift({ child, program, exit: once(child, 'exit') });
  };
  const until = async (isReady) => {
    while (!(await isReady())) {
      const dead = daemons.find(({ child }) => child.exitCode !== null);
      if (dead) throw new Error(`${dead.program} ended:\n${readFileSync(at(`${dead.program}.log`), 'utf8')}`);
      await sleep(100);
    }
  };
  const stopDaemons = async () => {
    for (const { child, exit } of daemons) await Promise.all([exit, child.kill()]);
  };
  try {
    const files = {
      'key-file': 'munge.key',
      socket: 'munge.socket',
      'pid-file': 'munged.pid',
      'log-file': 'munged.log',
      'seed-file': 'munge.seed',
    };
    launch(
      'munged',
      '--foreground',
      '--force',
      ...Object.entries(files).map(([option, name]) => `--${option}=${at(name)}`),
    );
    await until(() => existsSync(at('munge.socket')));
    launch('slurmctld', '-D');
    launch('slurmd', '-D');
    await until(async () => (await slurm('sinfo', '-h', '-o', '%T')) === 'idle');
  } catch (error) {
    await stopDaemons();
    throw error;
  }
  return {
    env,
    setup: `export SLURM_CONF='${env.SLURM_CONF}'`,
    /** Runs one of Slurm's commands against this cluster. */
    slurm,
    async stop() {
      await slurm('scancel', '--partition=short');
      await until(async () => (await slurm('squeue', '-h')) === '');
      await stopDaemons();
    },
  };
}
