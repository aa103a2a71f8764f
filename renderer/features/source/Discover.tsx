import type { Site } from '@shared/contract/source';
import { formatAge } from '@shared/format';
import { publicDataset } from '@shared/pasted';
import { Compass, History, X } from 'lucide-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import { changeSetting } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import { Button, IconButton } from '../../ui/Button';
import { showProblem } from '../../ui/Dialog';
import { IfFailed } from '../../ui/status';
import { lookAtSource } from './look';
import { KeptHits, SITES, SiteHits } from './SiteHits';
import './source.css';

/** What is shown below the box: a search that was asked for, each time anew, or one that was kept. */
type Shown = { text: string } & ({ asked: number } | { asked?: undefined });

const SEARCHES_OFFERED = 4;
/** An address may be a private one, and is no word to send to the sites. */
const ADDRESS = /:\/\/|^([/~]|\.\.?\/|\\\\|[a-z]:\\|[\w.-]+@[\w.-]+:|[\w-]+::|(?!doi:)[\w.-]+:\S*\/)/i;

export function Discover({ inDialog }: { inDialog?: boolean }): ReactNode {
  const [typed, setTyped] = useState('');
  const [shown, setShown] = useState<Shown>();
  const kept = useQuery('source.searches', shown?.asked ? null : {});
  const answers = kept.data?.answers ?? [];
  const text = typed.trim();
  const ask = (): void => setShown({ text, asked: (shown?.asked ?? 0) + 1 });
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const known = publicDataset(text);
    if (known) lookAtSource(known.source, { version: known.version ?? undefined });
    else if (ADDRESS.test(text)) lookAtSource(text);
    else if (text) ask();
  };
  const earlier = answers.filter((one, at) => answers.findIndex((other) => other.text === one.text) === at);
  const forget = (): unknown =>
    changeSetting('source.forgetSearches', {}).catch((error) =>
      showProblem('The searches could not be forgotten', error),
    );
  return (
    <section className="discover stack" aria-label="Discover" data-open={!!shown}>
      <form className="discover-box row" onSubmit={submit}>
        <Compass className="tone-accent" aria-hidden />
        <input
          className="grow"
          type="search"
          aria-label="Find a public dataset"
          placeholder="Find a public dataset: words, ds000030, DANDI:000003 or a DOI"
          // biome-ignore lint/a11y/noAutofocus: the dialog has nothing else to do
          autoFocus={inDialog}
          value={typed}
          onChange={({ target }) => {
            setTyped(target.value);
            if (target.value === '') setShown(undefined);
          }}
        />
        <Button type="submit" disabled={!text}>
          Find
        </Button>
      </form>
      {!shown && earlier.length === 0 && (
        <p className="muted small">
          Your words go to OpenNeuro, DANDI and the DataLad registry when you press Find, and not before.
        </p>
      )}
      {!shown && <IfFailed query={kept} heading="The earlier searches cannot be read" />}
      {!shown && earlier.length > 0 && (
        <div className="row wrap">
          {earlier.slice(0, SEARCHES_OFFERED).map((one) => (
            <Button
              small
              kind="quiet"
              key={one.text}
              icon={History}
              onClick={() => {
                setTyped(one.text);
                setShown({ text: one.text });
              }}
            >
              <span className="discover-earlier clip">{one.text}</span>
              <span className="muted">{formatAge(one.time)}</span>
            </Button>
          ))}
          <IconButton small icon={X} label="Forget these searches" onClick={forget} />
        </div>
      )}
      {shown &&
        (Object.keys(SITES) as Site[]).map((site) =>
          shown.asked ? (
            <SiteHits key={`${site} ${shown.asked}`} site={site} text={shown.text} />
          ) : (
            <KeptHits
              key={site}
              site={site}
              answer={answers.find((one) => one.site === site && one.text === shown.text)}
            />
          ),
        )}
    </section>
  );
}
