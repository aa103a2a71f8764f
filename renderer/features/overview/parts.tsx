import { doiLink } from '@shared/doi';
import { type ReactNode, useState } from 'react';
import { openLink } from '../../ui/open-link';

export function WebLink({
  url,
  children,
  ...rest
}: {
  url: string;
  children: ReactNode;
  className?: string;
  title?: string;
}): ReactNode {
  return (
    <a
      href={url}
      title={url}
      {...rest}
      onClick={(event) => {
        event.preventDefault();
        openLink(url);
      }}
      onAuxClick={(event) => event.preventDefault()}
    >
      {children}
    </a>
  );
}

const ADDRESS = /((?:https?:\/\/|doi:10\.)[^\s<>"]*[^\s<>".,;:)])/;

/** Plain text, whose web addresses and DOIs are links. */
export function Linked({ text }: { text: string }): ReactNode {
  const doi = doiLink(text);
  if (doi) return <WebLink url={doi}>{text}</WebLink>;
  return text.split(ADDRESS).map((part, at) =>
    at % 2 === 0 ? (
      part
    ) : (
      // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a text never move
      <WebLink key={at} url={doiLink(part) ?? part}>
        {part}
      </WebLink>
    ),
  );
}

/** The first `most` of a list, and a button for the rest. Folding away a single item would save nothing. */
export function useFolded<T>(
  all: T[],
  most: number,
  label = `${all.length - most} more`,
): [shown: T[], more: ReactNode] {
  const [isOpen, setOpen] = useState(false);
  if (all.length <= most + 1) return [all, null];
  const toggle = (
    <button
      type="button"
      className="link overview-more"
      aria-expanded={isOpen}
      onClick={() => setOpen(!isOpen)}
    >
      {isOpen ? 'Show less' : label}
    </button>
  );
  return [isOpen ? all : all.slice(0, most), toggle];
}

const WORDS_SHOWN = 60;

export function Paragraph({ text }: { text: string }): ReactNode {
  const words = text.split(' ');
  const [shown, more] = useFolded(
    words,
    words.length < 1.5 * WORDS_SHOWN ? words.length : WORDS_SHOWN,
    'Read on',
  );
  return (
    <p className="overview-prose breaks">
      <Linked text={shown.join(' ')} />
      {shown.length < words.length && '…'} {more}
    </p>
  );
}
