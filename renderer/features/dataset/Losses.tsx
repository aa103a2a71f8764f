import type { Loss } from '@shared/contract/storage';
import { formatNumber, NAMES_SHOWN } from '@shared/format';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { runCommand } from '../../shell/commands';
import { showView } from '../../shell/session';
import { Button } from '../../ui/Button';
import { useCloseDialog } from '../../ui/dialogs';
import { Disclosure } from '../../ui/fields';
import { Notice } from '../../ui/status';
import './dataset.css';

const LOSSES_SHOWN = 30;

type Remedy = 'save' | 'keep' | 'back-up' | 'move';

const REMEDIES: Record<Loss['kind'], Remedy> = {
  content: 'back-up',
  commits: 'back-up',
  tags: 'back-up',
  records: 'back-up',
  stashes: 'keep',
  refs: 'keep',
  reflog: 'keep',
  unsaved: 'save',
  unfinished: 'save',
  discarded: 'save',
  'hidden-edits': 'move',
  ignored: 'move',
  worktrees: 'move',
  repositories: 'move',
  'git-folder': 'move',
  borrowers: 'move',
  unreadable: 'move',
};

function LossItem({ text, names = [], count = 0 }: Loss): ReactNode {
  return (
    <li className="breaks">
      {text.charAt(0).toUpperCase() + text.slice(1)}
      {count > NAMES_SHOWN && (
        <Disclosure label={count > names.length ? `The first ${names.length}` : `All ${count}`}>
          <ul className="loss-names mono">
            {names.map((name) => (
              <li key={name}>{name}</li>
            ))}
          </ul>
        </Disclosure>
      )}
    </li>
  );
}

interface Props {
  dataset: string;
  paths: string[];
  losses: Loss[];
  /** Why some siblings do not count. */
  notes: string[];
  /** Called when a button has been used, so that the losses may be others now. */
  onChanged(): void;
}

/** What an uninstall would lose, by dataset, with a button for each way to keep it. */
export function Losses({ dataset, paths, losses, notes, onChanged }: Props): ReactNode {
  const close = useCloseDialog();
  const shown = losses.slice(0, LOSSES_SHOWN);
  const remedies = new Set(losses.map(({ kind }) => REMEDIES[kind]));
  const review = (): void => {
    close();
    showView('changes');
  };
  const backUp = (): void => {
    onChanged();
    runCommand('back-up');
  };
  return (
    <Notice tone="bad">
      <strong>This would be lost for good</strong>
      {[...new Set(shown.map(({ path }) => path))].map((path) => (
        <div key={path} className="stack tight">
          {(paths.length > 1 || shown.some((loss) => loss.path !== paths[0])) && (
            <span className="mono breaks">{path}</span>
          )}
          <ul className="losses">
            {shown.flatMap((loss) => (loss.path === path ? [<LossItem key={loss.text} {...loss} />] : []))}
          </ul>
        </div>
      ))}
      {losses.length > LOSSES_SHOWN && <p>and {formatNumber(losses.length - LOSSES_SHOWN)} more</p>}
      {notes.map((note) => (
        <p key={note}>{note}</p>
      ))}
      {remedies.has('move') && (
        <p>A backup takes only what is saved. Move anything else that you need out of the folder.</p>
      )}
      <div className="row losses-actions">
        {remedies.has('save') && (
          <Button small onClick={review}>
            Review changes
          </Button>
        )}
        {remedies.has('keep') && (
          <Button small onClick={() => runJob('dataset.keepCommits', { dataset, paths }).then(onChanged)}>
            Keep commits as branches
          </Button>
        )}
        {remedies.has('back-up') && (
          <Button small onClick={backUp}>
            Back up…
          </Button>
        )}
      </div>
    </Notice>
  );
}
