import { join } from 'node:path';

/** A terminal or an editor. */
export interface Program {
  /** A name to look for on the PATH, or a whole path. */
  file: string;
  /** For the absolute path of what to open, which so cannot be taken for an option. */
  args(target: string): string[];
  /** It is there only if one of these is too. */
  needs?: string[];
  /** An editor that cannot show a folder. */
  filesOnly?: boolean;
}

export type Purpose = 'terminal' | 'editor';

type Environment = Record<string, string | undefined>;

/** The variable that names the user's own choice. */
export const CHOSEN_BY: Record<Purpose, string> = { terminal: 'LADING_TERMINAL', editor: 'LADING_EDITOR' };

const itself = (target: string): string[] => [target];
/** Every terminal is started in the folder, which is all that many need. */
const nothing = (): string[] => [];
const workingDirectory = (folder: string): string[] => [`--working-directory=${folder}`];

const editors = (files: string[], filesOnly = false): Program[] =>
  files.map((file) => ({ file, args: itself, filesOnly }));

/** The first two stand for whichever the user has made the default. */
const LINUX_TERMINALS: Program[] = [
  { file: 'xdg-terminal-exec', args: nothing },
  { file: 'x-terminal-emulator', args: nothing },
  { file: 'ptyxis', args: (folder) => ['--new-window', ...workingDirectory(folder)] },
  ...['gnome-terminal', 'kgx', 'xfce4-terminal', 'mate-terminal', 'tilix', 'lxterminal'].map((file) => ({
    file,
    args: workingDirectory,
  })),
  { file: 'konsole', args: (folder) => ['--workdir', folder] },
  { file: 'wezterm', args: (folder) => ['start', '--cwd', folder] },
  ...['ghostty', 'kitty', 'alacritty', 'foot', 'qterminal', 'xterm'].map((file) => ({ file, args: nothing })),
];

const CODE_EDITORS = ['code', 'codium', 'cursor', 'zed', 'zeditor', 'subl'];

function onLinux(purpose: Purpose, env: Environment): Program[] {
  if (purpose === 'terminal')
    return [...(env.TERMINAL ? [named(env.TERMINAL, LINUX_TERMINALS, nothing)] : []), ...LINUX_TERMINALS];
  return [
    // On some systems `zed` is the event daemon of ZFS, in /sbin.
    ...editors([
      ...CODE_EDITORS.filter((name) => name !== 'zed'),
      join(env.HOME ?? '/', '.local/bin/zed'),
      'kate',
    ]),
    ...editors(['gnome-text-editor', 'gedit', 'kwrite', 'mousepad', 'xed', 'pluma', 'geany', 'gvim'], true),
  ];
}

/** The application is always named: `open` alone would run a folder that is a bundle, or a file that is a script. */
function onMac(purpose: Purpose, env: Environment): Program[] {
  const always = (name: string): Program => ({ file: 'open', args: (target) => ['-a', name, target] });
  const ifInstalled = (name: string): Program => ({
    ...always(name),
    needs: ['/', env.HOME ?? '/'].map((top) => join(top, 'Applications', `${name}.app`)),
  });
  if (purpose === 'terminal') return [ifInstalled('iTerm'), always('Terminal')];
  return [
    ...['Visual Studio Code', 'VSCodium', 'Cursor', 'Zed', 'Sublime Text', 'BBEdit'].map(ifInstalled),
    ...editors(CODE_EDITORS),
    { ...always('TextEdit'), filesOnly: true },
  ];
}

/** Only `.exe` files: `code.cmd` and its like would pass the name through cmd.exe. */
function onWindows(purpose: Purpose, env: Environment): Program[] {
  const system = join(env.SystemRoot ?? 'C:\\Windows', 'System32');
  if (purpose === 'terminal') {
    return [
      // Windows Terminal would take a semicolon in the folder's name for the start of another command.
      { file: 'wt.exe', args: () => ['-d', '.'] },
      {
        file: join(system, 'conhost.exe'),
        args: () => [join(system, 'WindowsPowerShell', 'v1.0', 'powershell.exe')],
      },
    ];
  }
  const tops = [env.LOCALAPPDATA && join(env.LOCALAPPDATA, 'Programs'), env.ProgramFiles];
  const installed = (...files: string[]): string[] =>
    files.flatMap((file) => tops.flatMap((top) => (top ? [join(top, file)] : [])));
  return [
    ...editors(
      installed(
        'Microsoft VS Code/Code.exe',
        'VSCodium/VSCodium.exe',
        'cursor/Cursor.exe',
        'Sublime Text/sublime_text.exe',
      ),
    ),
    ...editors([...installed('Notepad++/notepad++.exe'), 'notepad.exe'], true),
  ];
}

/** A program that the user names is called as its namesake among the known ones is. */
function named(file: string, known: Program[], args: Program['args']): Program {
  return { file, args: known.find((one) => one.file === file.split(/[\\/]/).at(-1))?.args ?? args };
}

/** In the order to look for them. One that the user has chosen is the only one. */
export function programsFor(purpose: Purpose, platform: string, env: Environment): Program[] {
  const known = (platform === 'darwin' ? onMac : platform === 'win32' ? onWindows : onLinux)(purpose, env);
  const chosen = env[CHOSEN_BY[purpose]];
  if (!chosen) return known;
  if (platform === 'darwin' && chosen.endsWith('.app'))
    return [{ file: 'open', args: (target) => ['-a', chosen, target] }];
  return [named(chosen, known, purpose === 'editor' ? itself : nothing)];
}
