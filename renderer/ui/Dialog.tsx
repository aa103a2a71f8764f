import { type Problem, toProblem } from '@shared/errors';
import { X } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { Dialog as AriaDialog, Heading, Modal, ModalOverlay } from 'react-aria-components';
import { closeAutoOpenedActivity } from './activity';
import { Button, IconButton } from './Button';
import './dialog.css';
import { openDialog, useCloseDialog } from './dialogs';
import { ProblemNotice, Spinner } from './status';

interface DialogProps {
  title: string;
  size?: 'normal' | 'wide' | 'full';
  children: ReactNode;
  /** For a dialog that is not shown by `openDialog`. */
  onClose?(): void;
}

function Frame({ title, size = 'normal', children, onClose }: DialogProps): ReactNode {
  const ownClose = useCloseDialog();
  const close = onClose ?? ownClose;
  return (
    <ModalOverlay className="scrim" isOpen onOpenChange={close}>
      <Modal className={`dialog ${size}`}>
        <AriaDialog>
          <div className="dialog-title">
            <Heading slot="title" className="grow clip">
              {title}
            </Heading>
            <IconButton small icon={X} label="Close" onClick={close} />
          </div>
          {children}
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}

export function Dialog({ children, footer, ...frame }: DialogProps & { footer?: ReactNode }): ReactNode {
  return (
    <Frame {...frame}>
      <div className="dialog-body">{children}</div>
      {footer && <div className="dialog-footer">{footer}</div>}
    </Frame>
  );
}

interface FormDialogProps extends DialogProps {
  submit: string;
  danger?: boolean;
  canSubmit?: boolean;
  /** At the left of the buttons. */
  aside?: ReactNode;
  /** The dialog closes when this returns or resolves, and shows what it throws. To leave a job to Activity, do not return it. */
  onSubmit(): unknown;
}

export function FormDialog({
  submit,
  danger,
  canSubmit = true,
  aside,
  onSubmit,
  children,
  ...frame
}: FormDialogProps): ReactNode {
  const close = useCloseDialog();
  const [state, setState] = useState<'editing' | 'busy' | Problem>('editing');
  // Gone once the dialog is hidden, when only Activity can show a failure.
  const form = useRef<HTMLFormElement>(null);
  const send = async (): Promise<void> => {
    if (!canSubmit || state === 'busy') return;
    setState('busy');
    try {
      await onSubmit();
      close();
    } catch (error) {
      const problem = toProblem(error);
      setState(problem);
      if (form.current) closeAutoOpenedActivity(problem);
    }
  };
  return (
    <Frame {...frame}>
      <form
        ref={form}
        onSubmit={(event) => {
          event.preventDefault();
          send();
        }}
      >
        <div className="dialog-body">{children}</div>
        {typeof state === 'object' && (
          <div className="dialog-problem">
            <ProblemNotice problem={state} onFixed={send} />
          </div>
        )}
        <div className="dialog-footer">
          <div className="row grow">{aside}</div>
          <Button onClick={frame.onClose ?? close}>{state === 'busy' ? 'Hide' : 'Cancel'}</Button>
          <Button
            type="submit"
            kind={danger ? 'danger' : 'primary'}
            disabled={!canSubmit || state === 'busy'}
          >
            {state === 'busy' && <Spinner />}
            {submit}
          </Button>
        </div>
      </form>
    </Frame>
  );
}

/** Asks a yes-or-no question. */
export async function confirm(question: {
  title: string;
  body: ReactNode;
  submit: string;
  danger?: boolean;
}): Promise<boolean> {
  const { body, ...props } = question;
  let agreed = false;
  const agree = (): void => {
    agreed = true;
  };
  await openDialog(
    <FormDialog {...props} onSubmit={agree}>
      {typeof body === 'string' ? <p className="breaks">{body}</p> : body}
    </FormDialog>,
  );
  return agreed;
}

export function showProblem(title: string, error: unknown, offer?: Offer): Promise<void> {
  return openDialog(<ProblemDialog title={title} problem={toProblem(error)} offer={offer} />);
}

/** Another way to go on. */
interface Offer {
  label: string;
  run(): unknown;
}

function ProblemDialog({
  title,
  problem,
  offer,
}: {
  title: string;
  problem: Problem;
  offer?: Offer;
}): ReactNode {
  const close = useCloseDialog();
  const accept = (): void => {
    close();
    offer?.run();
  };
  return (
    <Dialog
      title={title}
      footer={
        <>
          {offer && <Button onClick={accept}>{offer.label}</Button>}
          <Button kind="primary" autoFocus onClick={close}>
            OK
          </Button>
        </>
      }
    >
      <ProblemNotice problem={problem} onFixed={close} />
    </Dialog>
  );
}
