import { Check, Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { IconButton } from './Button';
import './layout.css';

/** A command or a tool's output, exactly as it is, ready to copy. `label` names it: "command", "log". */
export function Verbatim({ text, label }: { text: string; label: string }): ReactNode {
  const [copied, setCopied] = useState<string>();
  const copy = (): Promise<void> => navigator.clipboard.writeText(text).then(() => setCopied(text));
  return (
    <div className="verbatim">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: long text scrolls, and the keyboard must reach it */}
      <pre tabIndex={0}>{text}</pre>
      <IconButton small icon={copied === text ? Check : Copy} label={`Copy the ${label}`} onClick={copy} />
    </div>
  );
}
