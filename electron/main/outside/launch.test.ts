import { chmodSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { scratch } from '../../../e2e/support/sandbox';
import { standIns } from '../../../e2e/support/stand-ins';
import { writeFiles } from '../../../e2e/support/tools';
import { launch } from './launch';

const ODD = '-x $(touch ran) `touch ran`; touch ran & "%PATH%"';

let [root, folder, file, bin, programs] = [];

beforeEach(() => {
  root = scratch();
  folder = join(root, ODD);
  file = join(folder, `${ODD}.txt`);
  writeFiles(folder, { [`${ODD}.txt`]: 'text' });
  bin = scratch();
  programs = standIns();
});

const open = (purpose, target, platform = 'linux', env = {}) =>
  launch({ purpose, root, target }, platform, { PATH: bin, HOME: bin, ...env });

async function started(...how) {
  await open(...how);
  await expect.poll(programs.last, { timeout: 60_000 }).toBeDefined();
  expect(existsSync(join(folder, 'ran'))).toBe(false);
  const last = programs.last();
  programs.forget();
  return last;
}

describe.skipIf(process.platform === 'win32')('with stand-ins for the programs', () => {
  test("on Linux, the desktop's default terminal comes before any other, and $TERMINAL before that", async () => {
    programs.put(bin, 'xterm', 'konsole');
    expect(await started('terminal', folder)).toMatchObject({
      name: 'konsole',
      cwd: folder,
      args: ['--workdir', folder],
    });
    programs.put(bin, 'x-terminal-emulator');
    expect(await started('terminal', folder)).toMatchObject({
      name: 'x-terminal-emulator',
      cwd: folder,
      args: [],
    });
    expect(await started('terminal', folder, 'linux', { TERMINAL: 'xterm' })).toMatchObject({
      name: 'xterm',
    });
  });

  test('an editor gets the name as one argument, and a folder goes only to one that can show it', async () => {
    programs.put(bin, 'gedit');
    expect(await started('editor', file)).toMatchObject({ name: 'gedit', args: [file] });
    await expect(open('editor', folder)).rejects.toThrow(/no editor that opens folders.*LADING_EDITOR/);
    programs.put(bin, 'code', 'mine');
    expect(await started('editor', folder)).toMatchObject({ name: 'code', args: [folder] });
    expect(await started('editor', file, 'linux', { LADING_EDITOR: 'mine' })).toMatchObject({
      name: 'mine',
      args: [file],
    });
  });

  test('on macOS the application is always named, and a terminal is never given a file to run', async () => {
    programs.put(bin, 'open');
    const mac = (purpose, target, env = {}) =>
      started(purpose, target, 'darwin', env).then(({ args }) => args);
    expect(await mac('terminal', folder)).toEqual([
      '-a',
      expect.stringMatching(/^(Terminal|iTerm)$/),
      folder,
    ]);
    expect(await mac('editor', file, { LADING_EDITOR: 'Nova.app' })).toEqual(['-a', 'Nova.app', file]);
    mkdirSync(join(bin, 'Applications/Visual Studio Code.app'), { recursive: true });
    expect(await mac('editor', folder)).toEqual(['-a', 'Visual Studio Code', folder]);
    await expect(open('terminal', file, 'darwin')).rejects.toMatchObject({ code: 'not-a-folder' });
  });

  test('on Windows no batch file is started, and no terminal is told the name', async () => {
    const env = { SystemRoot: bin, LOCALAPPDATA: bin };
    programs.put(bin, 'code.cmd', 'notepad.exe', 'System32/conhost.exe');
    expect(await started('editor', file, 'win32', env)).toMatchObject({ name: 'notepad.exe', args: [file] });
    expect(await started('terminal', folder, 'win32', env)).toMatchObject({
      name: 'conhost.exe',
      cwd: folder,
      args: [expect.stringMatching(/powershell\.exe$/)],
    });
    programs.put(bin, 'wt.exe', 'Programs/Microsoft VS Code/Code.exe');
    expect(await started('editor', folder, 'win32', env)).toMatchObject({ name: 'Code.exe', args: [folder] });
    expect(await started('terminal', folder, 'win32', env)).toMatchObject({
      name: 'wt.exe',
      cwd: folder,
      args: ['-d', '.'],
    });
    await expect(open('editor', file, 'win32', { LADING_EDITOR: 'code.cmd' })).rejects.toMatchObject({
      code: 'missing-tool',
    });
  });

  test('a program in the dataset is never started, however the PATH leads to it', async () => {
    programs.put(folder, 'x-terminal-emulator');
    symlinkSync(join(folder, 'x-terminal-emulator'), join(bin, 'xdg-terminal-exec'));
    const PATH = ['.', '', folder, bin].join(':');
    await expect(open('terminal', folder, 'linux', { PATH })).rejects.toThrow(/no terminal.*LADING_TERMINAL/);
    const LADING_TERMINAL = join(folder, 'x-terminal-emulator');
    await expect(open('terminal', folder, 'linux', { LADING_TERMINAL })).rejects.toThrow(
      /no program outside this dataset/,
    );
    programs.put(bin, 'xterm');
    expect(await started('terminal', folder, 'linux', { PATH })).toMatchObject({ name: 'xterm', path: bin });
  });

  test('a program that cannot start is named', async () => {
    writeFiles(bin, { xterm: '#!/no/such/interpreter\n' });
    chmodSync(join(bin, 'xterm'), 0o755);
    await expect(open('terminal', folder)).rejects.toThrow(/^xterm did not start/);
  });
});
