import type { LucideIcon } from 'lucide-react';
import { type MouseEvent, type ReactNode, useRef } from 'react';
import { Menu, MenuItem, Popover, Separator } from 'react-aria-components';
import { openDialog, useCloseDialog } from './dialogs';
import './menu.css';

export interface MenuEntry {
  label: string;
  icon?: LucideIcon;
  hint?: string;
  danger?: boolean;
  run(): unknown;
}

interface Point {
  x: number;
  y: number;
}

function PointMenu({ at, groups }: { at: Point; groups: MenuEntry[][] }): ReactNode {
  const anchor = useRef<HTMLDivElement>(null);
  const close = useCloseDialog();
  const items = groups.flatMap((group, index) => [
    ...(index > 0 ? [<Separator key={`before ${group[0]?.label}`} />] : []),
    ...group.map(({ label, icon: Icon, hint, danger, run }) => (
      <MenuItem
        key={`${label} ${hint}`}
        textValue={label}
        className={danger ? 'menu-item tone-bad' : 'menu-item'}
        onAction={() => setTimeout(run)}
      >
        {Icon && <Icon aria-hidden />}
        <span className="grow clip">{label}</span>
        {hint && (
          <kbd className="clip" aria-hidden>
            {hint}
          </kbd>
        )}
      </MenuItem>
    )),
  ]);
  return (
    <>
      <div ref={anchor} style={{ position: 'fixed', left: at.x, top: at.y }} />
      <Popover
        className="menu"
        triggerRef={anchor}
        isOpen
        onOpenChange={close}
        placement="bottom start"
        offset={2}
        aria-label="Menu"
      >
        <Menu aria-label="Actions" autoFocus="first" onClose={close}>
          {items}
        </Menu>
      </Popover>
    </>
  );
}

/** A menu at a point; a line separates its groups. */
export function openMenuAt(at: Point, groups: MenuEntry[][]): void {
  const filled = groups.filter((group) => group.length > 0);
  if (filled.length > 0) openDialog(<PointMenu at={at} groups={filled} />);
}

/** A menu below the button that was clicked. */
export function openMenu(event: MouseEvent, groups: MenuEntry[][]): void {
  const { left, bottom } = event.currentTarget.getBoundingClientRect();
  openMenuAt({ x: left, y: bottom }, groups);
}
