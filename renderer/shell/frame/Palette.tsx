import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Dialog, Modal, ModalOverlay } from 'react-aria-components';
import { useCloseDialog } from '../../ui/dialogs';
import { allCommands, isEnabled, runCommand, shortcutLabel } from '../commands';
import { partsOf } from '../feature';
import { useOpened } from '../session';
import { useSelection } from './palette-selection';
import './palette.css';

export function Palette(): ReactNode {
  const close = useCloseDialog();
  const dataset = useOpened()?.dataset;
  const [text, setText] = useState('');
  const selection = useSelection();
  const words = text.toLowerCase().split(/\s+/);
  const commands = allCommands().filter(
    (command) =>
      command.id !== 'palette' &&
      isEnabled(command) &&
      words.every((word) => command.label.toLowerCase().includes(word)),
  );
  const pick = (id: string): void => {
    close();
    setTimeout(() => runCommand(id));
  };
  return (
    <ModalOverlay className="scrim" isOpen isDismissable onOpenChange={close}>
      <Modal className="dialog palette">
        <Dialog aria-label="Command palette">
          <Command label="Search files and commands" shouldFilter={false} loop {...selection.root}>
            <div className="palette-input">
              <Search aria-hidden />
              <Command.Input
                autoFocus
                value={text}
                onValueChange={(typed) => {
                  selection.reset();
                  setText(typed);
                }}
                placeholder={dataset ? 'Search files and commands' : 'Search commands'}
              />
            </div>
            <Command.List>
              {commands.length > 0 && (
                <Command.Group heading="Commands">
                  {commands.map(({ id, label, icon: Icon, shortcut }) => (
                    <Command.Item className="menu-item" key={id} data-command value={id} onSelect={pick}>
                      <Icon aria-hidden />
                      <span className="grow clip">{label}</span>
                      <kbd aria-hidden>{shortcutLabel(shortcut)}</kbd>
                    </Command.Item>
                  ))}
                </Command.Group>
              )}
              {dataset &&
                partsOf('PaletteResults').map(([name, Results]) => (
                  <Results key={name} dataset={dataset} text={text} close={close} />
                ))}
              <Command.Empty>{selection.isSearching ? 'Searching…' : 'Nothing matches.'}</Command.Empty>
            </Command.List>
          </Command>
        </Dialog>
      </Modal>
    </ModalOverlay>
  );
}
