import { cleanPath, joinPath, parentPath } from '@shared/paths';
import type { Components } from 'hast-util-to-jsx-runtime';
import { ArrowDownToLine, ImageOff } from 'lucide-react';
import { type MouseEvent, type ReactNode, useMemo } from 'react';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { useCloseDialog } from '../../ui/dialogs';
import { openLink } from '../../ui/open-link';
import { Loading } from '../../ui/status';
import { Picture } from './ImagePreview';
import { drawMarkup, useMarkup } from './markup/use-markup';
import TextPreview from './TextPreview';
import { Notes, type PreviewProps, Read, Scroller } from './viewer/parts';

type File = PreviewProps['file'];

const LARGEST_IMAGE = 10e6;

const isWeb = (url: string): boolean => /^(https?|mailto):/i.test(url);

/** The path in the dataset that a link means; `null` if it has a scheme or leads out. */
function resolve(url: string, { path }: File): string | null {
  if (/^([a-z][\w+.-]*:|\/\/|#|$)/i.test(url)) return null;
  try {
    const target = decodeURIComponent(url.replace(/[?#].*/s, ''));
    return cleanPath(target.startsWith('/') ? target.slice(1) : joinPath(parentPath(path), target));
  } catch {
    return null;
  }
}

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
  const path = resolve(url, file);
  if (path === null && !isWeb(url) && !url.startsWith('#')) return children;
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

function LocalImage({ dataset, path, alt }: File & { alt: string }): ReactNode {
  const facts = useQuery('preview.facts', { dataset, path });
  const fits = facts.data?.kind === 'image' && facts.data.size <= LARGEST_IMAGE;
  const image = useQuery('preview.image', fits ? { dataset, path } : null);
  if (image.data) return <Picture url={image.data.url} alt={alt} />;
  const problem = facts.state === 'failed' ? facts.problem : image.state === 'failed' ? image.problem : null;
  if (problem?.code !== 'not-here')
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
      onClick={() => services['content.get']({ dataset, paths: [path] })}
    >
      <ArrowDownToLine aria-hidden />
      Get image {path}
    </button>
  );
}

function Image({ url, alt, file }: { url: string; alt: string; file: File }): ReactNode {
  const path = resolve(url, file);
  if (path !== null) return <LocalImage dataset={file.dataset} path={path} alt={alt} />;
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

function componentsFor(file: File): Partial<Components> {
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
    img: ({ src = '', alt = '' }) => <Image url={src} alt={alt} file={file} />,
    input: ({ checked }) => <input type="checkbox" aria-label="Done" checked={checked} disabled />,
  };
}

function Page({ text, complete, ...props }: PreviewProps & { text: string; complete: boolean }): ReactNode {
  const { dataset, path } = props.file;
  const markup = useMarkup(text);
  // `Link` and `Image` vet every address, so none is changed here.
  const page = useMemo(
    () => markup?.tree && drawMarkup(markup.tree, componentsFor({ dataset, path })),
    [markup, dataset, path],
  );
  if (!markup) return <Loading />;
  if (!markup.tree) {
    return (
      <>
        <Notes notes={[`This Markdown ${markup.refusal}, so its source is shown.`]} />
        <TextPreview {...props} />
      </>
    );
  }
  const body = (
    <div className="markdown">
      {page}
      {!complete && (
        <p className="muted">The file goes on. {props.full ? 'Source' : 'Full size'} shows more.</p>
      )}
    </div>
  );
  return props.prose ? (
    body
  ) : (
    <Scroller label={`Page ${path}`} className="markdown-frame">
      {body}
    </Scroller>
  );
}

export default function MarkdownPreview(props: PreviewProps): ReactNode {
  const { file, facts, full, prose } = props;
  const query = useQuery('preview.text', { ...file, limit: full || prose ? 200_000 : 20_000 });
  return (
    <Read query={query} facts={facts}>
      {({ text, complete }) => <Page {...props} text={text} complete={complete} />}
    </Read>
  );
}
