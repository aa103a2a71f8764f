import { createContext, type ReactNode, useContext } from 'react';
import { create } from 'zustand';

interface Opened {
  id: number;
  element: ReactNode;
  close(): void;
}

const useDialogs = create<Opened[]>(() => []);
const CloseContext = createContext<() => void>(() => {});
let lastId = 0;

/** Shows a dialog above any others, and resolves when it closes. */
export function openDialog(element: ReactNode): Promise<void> {
  return new Promise((resolve) => {
    const id = ++lastId;
    const close = (): void => {
      useDialogs.setState((opened) => opened.filter((dialog) => dialog.id !== id), true);
      resolve();
    };
    useDialogs.setState((opened) => [...opened, { id, element, close }], true);
  });
}

/** Closes the dialog that the component is in. */
export function useCloseDialog(): () => void {
  return useContext(CloseContext);
}

/** Before showing a view, which a dialog further down would cover. */
export function closeAllDialogs(): void {
  for (const { close } of useDialogs.getState()) close();
}

export function isDialogOpen(): boolean {
  return useDialogs.getState().length > 0;
}

export function useDialogOpen(): boolean {
  return useDialogs((opened) => opened.length > 0);
}

export function DialogHost(): ReactNode {
  return useDialogs().map(({ id, element, close }) => (
    <CloseContext key={id} value={close}>
      {element}
    </CloseContext>
  ));
}
