import type { FileFacts } from '@shared/contract/preview';
import { linkedPath } from '@shared/paths';
import {
  type ComponentProps,
  createContext,
  type ReactNode,
  useContext,
  useEffect,
  useRef,
  useState,
} from 'react';
import { useMeasured } from '../../../domain/use-measured';
import { type Query, useQuery } from '../../../engine/use-query';
import type { FileProps } from '../../../shell/feature';

type Props = Omit<ComponentProps<'img'>, 'src'> & { src?: string };

/** The report, and what is known of each of its figures that is a file of the dataset. */
export const ReportFiles = createContext<{ report: FileProps; facts: Map<string, Query<FileFacts>> }>({
  report: { dataset: '', path: '' },
  facts: new Map(),
});

const Absent = ({ children }: { children: ReactNode }): ReactNode => (
  <span className="lading-figure">{children}</span>
);

/** fMRIPrep's figures alternate between two images under the pointer, which an <img> does not pass on to them. */
function whilePointedAt(url: string): string {
  const [type, drawing = ''] = url.split(',');
  const text = type === 'data:image/svg+xml;base64' ? atob(drawing) : '';
  const rule = /:hover(?=\s*\{\s*animation-play-state)/g;
  return rule.test(text) ? `${type},${btoa(text.replace(rule, ''))}` : url;
}

function Drawn({ src, alt, ...props }: Props & { src: string }): ReactNode {
  const measured = useMeasured(src);
  const [shown, setShown] = useState(src);
  if (!measured) return <span className="lading-figure" aria-busy />;
  if ('message' in measured) return <Absent>{measured.message}</Absent>;
  return (
    <img
      {...props}
      src={shown}
      alt={alt}
      onPointerEnter={() => setShown(whilePointedAt(src))}
      onPointerLeave={() => setShown(src)}
    />
  );
}

/** A report may have hundreds of figures of a megabyte each, so each is read when it comes near. */
function Near({ file, ...props }: Props & { file: FileProps }): ReactNode {
  const place = useRef<HTMLSpanElement>(null);
  const [isNear, setNear] = useState(false);
  useEffect(() => {
    const root = place.current?.ownerDocument;
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && setNear(true),
      {
        root,
        rootMargin: '100% 0px',
      },
    );
    if (place.current) observer.observe(place.current);
    return () => observer.disconnect();
  }, []);
  const image = useQuery('preview.image', isNear ? file : null);
  if (image.state === 'failed')
    return (
      <Absent>
        {file.path}: {image.problem.message}
      </Absent>
    );
  if (image.data) return <Drawn {...props} src={image.data.url} alt={props.alt ?? file.path} />;
  return (
    <span ref={place} className="lading-figure" aria-busy>
      {file.path}
    </span>
  );
}

export function Figure({ src = '', ...props }: Props): ReactNode {
  const { report, facts } = useContext(ReportFiles);
  if (src.startsWith('data:image/')) return <Drawn {...props} src={src} alt={props.alt ?? 'Figure'} />;
  const path = linkedPath(src, report.path);
  const known = path === null ? undefined : facts.get(path);
  if (path === null || !known) return <Absent>Not loaded: {src.slice(0, 200) || props.alt}</Absent>;
  if (known.state === 'loading') return <Absent>{path}</Absent>;
  if (known.state === 'failed')
    return (
      <Absent>
        {known.problem.code === 'not-here' ? `This figure is not here: ${path}` : known.problem.message}
      </Absent>
    );
  if (known.data.kind !== 'image') return <Absent>Not shown inside a report: {path}</Absent>;
  return <Near key={known.data.stamp} {...props} file={{ ...report, path }} />;
}
