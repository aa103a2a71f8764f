import type { ReactNode } from 'react';
import { useNotices } from '../../engine/jobs';
import { invalidateMethod } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';
import { partsOf } from '../feature';

/** What is wrong with Lading's surroundings rather than with a dataset. */
export function Banners(): ReactNode {
  const tools = useQuery('app.info', {});
  const machine = tools.data;
  const { connected, interrupted, refused } = useNotices();
  const checkAgain = (
    <Button small onClick={() => invalidateMethod('app.info')}>
      Check again
    </Button>
  );
  return (
    <section className="banners" aria-label="Notices">
      {!connected && (
        <Notice tone="warn">
          {window.desktop
            ? 'The engine stopped. Starting it again…'
            : 'The connection to Lading was lost. Check that it is still running, and your tunnel.'}
        </Notice>
      )}
      {interrupted.length > 0 && (
        <Notice
          tone="warn"
          action={
            <Button small onClick={() => useNotices.setState({ interrupted: [] })}>
              Dismiss
            </Button>
          }
        >
          The engine was restarted, which interrupted: {interrupted.join(', ')}. Start that again to finish
          it.
        </Notice>
      )}
      {refused && (
        <Notice
          tone="bad"
          action={
            <Button small onClick={() => useNotices.setState({ refused: undefined })}>
              Dismiss
            </Button>
          }
        >
          {refused.message}
        </Notice>
      )}
      {connected && tools.state === 'failed' && (
        <Notice tone="warn" action={checkAgain}>
          Lading could not look for git and git-annex. {tools.problem.message}
        </Notice>
      )}
      {machine && !machine.git && (
        <Notice tone="bad" action={checkAgain}>
          git is not installed, and Lading needs it for everything.
        </Notice>
      )}
      {machine?.git && !machine.gitAnnex && (
        <Notice tone="warn" action={checkAgain}>
          <p>git-annex is not installed. You can browse; to get, drop or push content, run:</p>
          <Verbatim label="command" text={machine.installCommand} />
        </Notice>
      )}
      {partsOf('Banner').map(([name, Banner]) => (
        <Banner key={name} />
      ))}
      {machine?.upgrade && (
        <Notice tone="warn" action={checkAgain}>
          <p>
            git-annex {machine.gitAnnex} is too old: Lading needs {machine.upgrade.needed} or later. Your
            system may offer no newer one, so run this, and then start Lading again:
          </p>
          <Verbatim label="command" text={machine.upgrade.command} />
        </Notice>
      )}
    </section>
  );
}
