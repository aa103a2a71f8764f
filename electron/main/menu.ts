import { type MenuCommand, menuGroup } from '@shared/contract/desktop';
import { Menu, type MenuItemConstructorOptions } from 'electron';

const separator: MenuItemConstructorOptions = { type: 'separator' };

/** The page says which commands there are, and runs them. */
export function setMenu(commands: MenuCommand[], run: (id: string) => void): void {
  const mac = process.platform === 'darwin';
  const items = (menu: MenuCommand['menu']): MenuItemConstructorOptions[] =>
    commands
      .filter((command) => command.menu === menu)
      .flatMap(({ id, label, order, shortcut, enabled }, at, all) => [
        ...(at > 0 && menuGroup(order) !== menuGroup(all[at - 1]?.order) ? [separator] : []),
        {
          id,
          label,
          enabled,
          accelerator: shortcut,
          // The page handles the keys itself, as it must when it is served.
          registerAccelerator: false,
          click: () => run(id),
        },
      ]);
  const template: MenuItemConstructorOptions[] = [
    ...(mac ? [{ role: 'appMenu' as const }] : []),
    { label: '&File', submenu: [...items('file'), separator, { role: mac ? 'close' : 'quit' }] },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        ...items('view'),
        separator,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        separator,
        { role: 'togglefullscreen' },
      ],
    },
    { label: '&Dataset', submenu: items('dataset') },
    { role: 'windowMenu' },
    { role: 'help', submenu: [...items('help'), ...(mac ? [] : [{ role: 'about' as const }])] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
