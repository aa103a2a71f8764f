import { isDialogOpen } from '../ui/dialogs';
import { type Command, ordered, partsOf } from './feature';
import { currentlyOpened, showView, useSession } from './session';

const MAC = navigator.platform.startsWith('Mac');

/** As in each system's browsers. */
export const [BACK_KEYS, FORWARD_KEYS] = MAC ? ['CmdOrCtrl+[', 'CmdOrCtrl+]'] : ['Alt+Left', 'Alt+Right'];

export function allCommands(): Command[] {
  const views = ordered('views').map(
    ({ id, label, icon }, index): Command => ({
      id: `view.${id}`,
      label: `Show ${label}`,
      icon,
      menu: 'view',
      order: 700 + index,
      shortcut: `CmdOrCtrl+${index + 1}`,
      needsDataset: true,
      run: () => showView(id),
    }),
  );
  return [...partsOf('commands').flatMap(([, commands]) => commands), ...views].sort(
    (a, b) => a.order - b.order,
  );
}

export function isEnabled(command: Command): boolean {
  return !command.needsDataset || useSession.getState().root !== null;
}

export function runCommand(id: string): void {
  const command = allCommands().find((candidate) => candidate.id === id);
  const dataset = currentlyOpened()?.dataset;
  if (!command?.needsDataset) command?.run();
  else if (dataset) command.run(dataset);
}

export function shortcutLabel(shortcut = ''): string {
  return MAC
    ? shortcut.replace('CmdOrCtrl+', '⌘').replace('Shift+', '⇧')
    : shortcut.replace('CmdOrCtrl', 'Ctrl').replace('Left', '←').replace('Right', '→');
}

function onKey(event: KeyboardEvent): void {
  const held = {
    'CmdOrCtrl+': MAC ? event.metaKey : event.ctrlKey,
    'Alt+': event.altKey,
    'Shift+': event.shiftKey,
  };
  if (!(held['CmdOrCtrl+'] || event.altKey) || isDialogOpen()) return;
  const modifiers = Object.entries(held).flatMap(([name, isHeld]) => (isHeld ? [name] : []));
  const pressed = modifiers.join('') + (/^Arrow(.+)/.exec(event.key)?.[1] ?? event.key.toUpperCase());
  const command = allCommands().find(({ shortcut }) => shortcut === pressed);
  if (!command) return;
  event.preventDefault();
  runCommand(command.id);
}

function publishMenu(): void {
  const commands = allCommands().map((command) => {
    const { id, label, menu, order, shortcut } = command;
    return { id, label, menu, order, shortcut, enabled: isEnabled(command) };
  });
  window.desktop?.request('setMenu', commands);
}

/** Connects the commands to the keyboard and the native menus. */
export function startCommands(): void {
  addEventListener('keydown', onKey);
  window.desktop?.on('command', (id) => isDialogOpen() || runCommand(id));
  useSession.subscribe((now, before) => !now.root !== !before.root && publishMenu());
  publishMenu();
}
