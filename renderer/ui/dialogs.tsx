import { createContext, type ReactNode, useContext } from 'react';
import { create } from 'zustand';

interface Opened {
  id: number;
  element: ReactNode;
  close(): void;
}

const useOpened = create<Opened[]>(() => []);
const CloseContext = createContext<() => void>(() => {});
let lastId = 0;

/** Shows a dialog above any others, and resolves when it closes. */
export function openDialog(element: ReactNode): Promise<void> {
  return new Promise((resolve) => {
    const id = ++lastId;
    const close = (): void => {
      useOpened.setState((opened) => opened.filter((dialog) => dialog.id !== id), true);
      resolve();
    };
    useOpened.setState((opened) => [...opened, { id, element, close }], true);
  });
}

/** Closes the dialog that the component is in. */
export function useCloseDialog(): () => void {
  return useContext(CloseContext);
}

export function isDialogOpen(): boolean {
  return useOpened.getState().length > 0;
}

export function DialogHost(): ReactNode {
  return useOpened().map(({ id, element, close }) => (
    <CloseContext key={id} value={close}>
      {element}
    </CloseContext>
  ));
}
