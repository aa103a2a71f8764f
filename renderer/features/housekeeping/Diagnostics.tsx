import { Check, Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import './housekeeping.css';
import { Facts, Section } from '../../ui/layout';
import { Loaded } from '../../ui/status';

function asMarkdown(sections: Record<string, Record<string, string>>): string {
  const lines = (facts: Record<string, string>): string[] =>
    Object.entries(facts).map(([name, value]) => `- ${name}: ${value}\n`);
  return Object.entries(sections)
    .map(([title, facts]) => `### ${title}\n${lines(facts).join('')}`)
    .join('\n');
}

export function Diagnostics({ dataset }: { dataset?: string }): ReactNode {
  const query = useQuery('housekeeping.diagnostics', { dataset });
  const [copied, setCopied] = useState(false);
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(asMarkdown(query.data?.sections ?? {})).then(() => setCopied(true));
  const footer = (
    <>
      <span className="grow muted small">It holds no path, name, address or password.</span>
      <Button kind="primary" icon={copied ? Check : Copy} disabled={!query.data} onClick={copy}>
        {copied ? 'Copied' : 'Copy for a bug report'}
      </Button>
    </>
  );
  return (
    <Dialog title="Diagnostics" size="wide" footer={footer}>
      <Loaded query={query}>
        {({ sections }) => (
          <div className="diagnostics">
            {Object.entries(sections).map(([title, facts]) => (
              <Section key={title} title={title}>
                <Facts facts={facts} />
              </Section>
            ))}
          </div>
        )}
      </Loaded>
    </Dialog>
  );
}
