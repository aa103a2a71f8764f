import type { Description } from '@shared/contract/description';
import { bareDoi, doiLink } from '@shared/doi';
import { licenceNamed } from '@shared/licences';
import { Check, ExternalLink, Link2, Quote, Scale } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../../ui/Button';
import { showProblem } from '../../ui/Dialog';
import { Badge } from '../../ui/status';
import { useFolded, WebLink } from './parts';

function Authors({ authors }: Pick<Description, 'authors'>): ReactNode {
  const [shown, more] = useFolded(authors, 12);
  return (
    <ul className="overview-authors plain-list" aria-label="Authors">
      {shown.map((name, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two authors may have one name
        <li key={at}>{name}</li>
      ))}
      {more && <li>{more}</li>}
    </ul>
  );
}

function Licence({ license }: { license: string }): ReactNode {
  const known = licenceNamed(license);
  const content = (
    <>
      <Scale aria-hidden />
      <span className="unseen">Licence: </span>
      <span className="clip">{known?.id ?? license.replaceAll('spdx:', '')}</span>
    </>
  );
  return known ? (
    <WebLink className="overview-chip" url={known.url} title={`${known.name}. ${known.gist}`}>
      {content}
    </WebLink>
  ) : (
    <span className="overview-chip" title={license}>
      {content}
    </span>
  );
}

function CopyCitation({ citation }: { citation: string }): ReactNode {
  const [copied, setCopied] = useState<string>();
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(citation).then(
      () => setCopied(citation),
      (error) => showProblem('The citation could not be copied', error),
    );
  return (
    <Button
      small
      icon={copied === citation ? Check : Quote}
      title={citation}
      onClick={copy}
      onBlur={() => setCopied(undefined)}
    >
      <span aria-live="polite">{copied === citation ? 'Copied' : 'Copy citation'}</span>
    </Button>
  );
}

interface TitleProps {
  name: string;
  title: string;
  description?: Description;
  /** A file such as LICENSE. */
  terms?: string;
  onShowPath(path: string): void;
}

export function Title({ name, title, description, terms, onShowPath }: TitleProps): ReactNode {
  const { authors = [], keywords = [], versions = [], license, doi, url, citation, year } = description ?? {};
  const version = versions.find(({ current }) => current)?.name ?? description?.version;
  const link = doiLink(doi ?? '');
  const above = [title !== name && name, version && `version ${version}`, year].filter(Boolean);
  return (
    <div className="overview-title">
      {above.length > 0 && <p className="muted breaks">{above.join(' · ')}</p>}
      <h2 className="breaks">{title}</h2>
      {authors.length > 0 && <Authors authors={authors} />}
      <div className="row wrap">
        {license && <Licence license={license} />}
        {terms && (
          <button type="button" className="overview-chip" onClick={() => onShowPath(terms)}>
            <Scale aria-hidden />
            <span className="clip">{terms}</span>
          </button>
        )}
        {link && (
          <WebLink className="overview-chip" url={link}>
            <Link2 aria-hidden />
            <span className="clip">DOI {bareDoi(doi ?? '')}</span>
          </WebLink>
        )}
        {!link && url && /^https?:\/\//.test(url) && (
          <WebLink className="overview-chip" url={url}>
            <ExternalLink aria-hidden />
            <span className="clip">{url.replace(/^https?:\/\//, '')}</span>
          </WebLink>
        )}
        {citation && <CopyCitation citation={citation} />}
      </div>
      {keywords.length > 0 && (
        <ul className="row wrap plain-list overview-keywords" aria-label="Keywords">
          {[...new Set(keywords)].slice(0, 30).map((keyword) => (
            <li key={keyword}>
              <Badge>{keyword}</Badge>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
