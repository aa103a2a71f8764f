import { linkedPath } from '@shared/paths';
import type { Components } from 'hast-util-to-jsx-runtime';
import { ArrowDownToLine, ImageOff } from 'lucide-react';
import { type MouseEvent, type ReactNode, useMemo } from 'react';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { useCloseDialog } from '../../ui/dialogs';
import { isWeb, openLink } from '../../ui/open-link';
import type { Page } from './markup/limits';
import { drawMarkup } from './markup/use-markup';
import { getShown } from './viewer/get-shown';
import { Picture } from './viewer/Picture';
import { Notes, type PreviewProps } from './viewer/parts';

type File = PreviewProps['file'];

const LARGEST_IMAGE = 10e6;

function scrollToHeading(event: MouseEvent, url: string): void {
  const slug = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const page = event.currentTarget.closest('.markdown');
  const targets = [...(page?.querySelectorAll('h3, [id]') ?? [])];
  targets
    .find(
      (target) =>
        `#${target.id}` === url || encodeURI(slug(target.textContent ?? '')) === url.replace(/[#_-]/g, ''),
    )
    ?.scrollIntoView({ block: 'start' });
}

function Link({ url, file, children }: { url: string; file: File; children: ReactNode }): ReactNode {
  const closeDialog = useCloseDialog();
  const path = linkedPath(url, file.path);
  if (path === null && !isWeb(url) && !url.startsWith('#')) return children;
  // Files shows the open dataset as it is now, and this page may be of another time or another dataset.
  if (path !== null && file.revision) return children;
  const follow = (event: MouseEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    if (isWeb(url)) openLink(url);
    else if (path === null) scrollToHeading(event, url);
    else {
      closeDialog();
      services.revealFile(path);
    }
  };
  return (
    <a
      href={isWeb(url) ? url : '#'}
      title={path ?? url}
      onClick={follow}
      onAuxClick={(event) => event.preventDefault()}
    >
      {children}
    </a>
  );
}

function LocalImage({ dataset, path, revision, alt }: File & { alt: string }): ReactNode {
  const facts = useQuery('preview.facts', { dataset, path, revision });
  const fits = facts.data?.kind === 'image' && facts.data.size <= LARGEST_IMAGE;
  const image = useQuery('preview.image', fits ? { dataset, path, revision } : null);
  if (image.data) return <Picture url={image.data.url} alt={alt} />;
  const problem = facts.state === 'failed' ? facts.problem : image.state === 'failed' ? image.problem : null;
  if (problem?.code !== 'not-here' || !problem.fix)
    return (
      <span className="markdown-chip" title={problem?.message}>
        {facts.data && !fits ? (
          <Link url={`/${encodeURIComponent(path)}`} file={{ dataset, path }}>
            {alt || path}
          </Link>
        ) : (
          alt || path
        )}
      </span>
    );
  return (
    <button
      type="button"
      className="markdown-chip link"
      onClick={() => getShown({ dataset, revision }, [problem])}
    >
      <ArrowDownToLine aria-hidden />
      Get image {path}
    </button>
  );
}

function Image({ url, alt, file }: { url: string; alt: string; file: File }): ReactNode {
  const path = linkedPath(url, file.path);
  if (path !== null) return <LocalImage {...file} path={path} alt={alt} />;
  if (/^data:image\//.test(url)) return <Picture url={url} alt={alt} />;
  return (
    <span className="markdown-chip" title={`Not loaded: ${url}`}>
      <ImageOff aria-hidden />
      <Link url={url} file={file}>
        {alt || 'Image on the web'}
      </Link>
    </span>
  );
}

function componentsFor(file: File, attached?: Record<string, string>): Partial<Components> {
  // A README's own levels would break the outline of the window.
  const heading =
    (level: number): Components['h1'] =>
    ({ children }) => <h3 data-level={level}>{children}</h3>;
  return {
    ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, heading(level)])),
    a: ({ href = '', children }) => (
      <Link url={href} file={file}>
        {children}
      </Link>
    ),
    img: ({ src = '', alt = '' }) => (
      <Image url={new Map(Object.entries(attached ?? {})).get(src) ?? src} alt={alt} file={file} />
    ),
    input: ({ checked }) => <input type="checkbox" aria-label="Done" checked={checked} disabled />,
  };
}

/** Markdown that has been laid out. `attached` gives the images that a notebook holds, by their address. */
export function MarkdownPage({
  page: { tree, leftOut },
  file: { dataset, path, revision },
  attached,
}: {
  page: Page;
  file: File;
  attached?: Record<string, string>;
}): ReactNode {
  // `Link` and `Image` vet every address, so none is changed here.
  const drawn = useMemo(
    () => drawMarkup(tree, componentsFor({ dataset, path, revision }, attached)),
    [tree, dataset, path, revision, attached],
  );
  return (
    <div className="markdown">
      {drawn}
      {leftOut.length > 0 && (
        <Notes notes={[`HTML was left out: ${leftOut.map((tag) => `<${tag}>`).join(', ')}.`]} />
      )}
    </div>
  );
}
