import type { Result } from '@shared/contract';
import type { ReportNode } from '@shared/contract/preview';
import { formatNumber, plural } from '@shared/format';
import { linkedPath } from '@shared/paths';
import { ArrowDownToLine } from 'lucide-react';
import { type ComponentProps, type MouseEvent, type ReactNode, useContext, useMemo, useState } from 'react';
import { createPortal } from 'react-dom';
import { queryOf } from '../../../engine/query-cache';
import { useAnswers, useQuery } from '../../../engine/use-query';
import { services } from '../../../shell/feature';
import { Button } from '../../../ui/Button';
import { useCloseDialog } from '../../../ui/dialogs';
import { isWeb, openLink } from '../../../ui/open-link';
import { Notice } from '../../../ui/status';
import { drawMarkup } from '../markup/use-markup';
import { getShown } from '../viewer/get-shown';
import { Notes, type PreviewProps, Read } from '../viewer/parts';
import { Figure, ReportFiles } from './Figure';
import { applyStyles, EMPTY_PAGE, passKeysOn } from './frame';

/** No address of the report's reaches the frame, which could look it up or follow it by itself. */
function Link({ href, children, ...props }: ComponentProps<'a'>): ReactNode {
  const { report } = useContext(ReportFiles);
  const closeDialog = useCloseDialog();
  // Files shows the dataset as it is now, so a page of another time has no links into it.
  const path = report.revision ? null : linkedPath(href ?? '', report.path);
  if (!href || (path === null && !isWeb(href) && !href.startsWith('#'))) return <a {...props}>{children}</a>;
  const follow = (event: MouseEvent): void => {
    event.preventDefault();
    const page = event.currentTarget.ownerDocument;
    if (isWeb(href)) openLink(href);
    else if (path === null) {
      const named = [...page.querySelectorAll('[id]')].find(({ id }) =>
        [id, encodeURI(id)].includes(href.slice(1)),
      );
      if (named) page.defaultView?.scrollBy(0, named.getBoundingClientRect().top);
    } else {
      closeDialog();
      services.revealFile(path);
    }
  };
  return (
    // biome-ignore lint/a11y/useValidAnchor: it is a link, whose address is kept from the frame
    <a
      {...props}
      href="about:srcdoc#"
      title={path ?? href}
      onClick={follow}
      onAuxClick={(event) => event.preventDefault()}
    >
      {children}
    </a>
  );
}

/** The frame has a body already, which takes the attributes of the report's. */
function contentOf(nodes: ReportNode[], attributes: Record<string, string>): ReportNode[] {
  return nodes.flatMap((node): ReportNode[] => {
    if (node.type === 'text') return [node];
    const children = contentOf(node.children, attributes);
    if (node.tagName !== 'body') return [{ ...node, children }];
    Object.assign(attributes, node.properties);
    return children;
  });
}

function Report({
  report,
  file,
}: {
  report: Result<'preview.report'>;
  file: PreviewProps['file'];
}): ReactNode {
  const { dataset, path, revision } = file;
  const [page, setPage] = useState<Document>();
  const answers = useAnswers(
    report.figures.map((figure) => queryOf('preview.facts', { dataset, path: figure, revision })),
  );
  const files = useMemo(
    () => ({
      report: { dataset, path, revision },
      facts: new Map(answers.map((answer, at) => [report.figures[at] ?? '', answer])),
    }),
    [dataset, path, revision, report, answers],
  );
  const { drawn, attributes } = useMemo(() => {
    const attributes: Record<string, string> = {};
    const children = contentOf(report.body, attributes);
    return { drawn: drawMarkup({ type: 'root', children }, { a: Link, img: Figure }), attributes };
  }, [report]);
  const absent = answers.flatMap((answer) =>
    answer.state === 'failed' && answer.problem.code === 'not-here' ? answer.problem : [],
  );
  const prepare = (frame: HTMLIFrameElement): void => {
    const inner = frame.contentDocument;
    if (!inner) return;
    const { style = '', ...others } = attributes;
    for (const [name, value] of Object.entries(others)) inner.body.setAttribute(name, value);
    inner.body.style.cssText = style;
    applyStyles(inner, report.styles);
    passKeysOn(inner, frame);
    setPage(inner);
  };
  return (
    <>
      <Notes notes={report.notes} />
      {absent.length > 0 && (
        <Notice
          tone="warn"
          action={
            absent[0]?.fix && (
              <Button small icon={ArrowDownToLine} onClick={() => getShown(file, absent)}>
                Get {absent.length === 1 ? 'it' : 'them'}
              </Button>
            )
          }
        >
          <p className="small">
            {formatNumber(absent.length)} of {plural(answers.length, 'figure')}{' '}
            {absent.length === 1 ? 'is' : 'are'} not here.
          </p>
        </Notice>
      )}
      <iframe
        className="preview-frame report-frame"
        title={`Page ${report.title || path}`}
        sandbox="allow-same-origin"
        srcDoc={EMPTY_PAGE}
        onLoad={(event) => prepare(event.currentTarget)}
      />
      {page && createPortal(<ReportFiles value={files}>{drawn}</ReportFiles>, page.body)}
    </>
  );
}

export default function ReportPreview({ file, facts }: PreviewProps): ReactNode {
  return (
    <Read query={useQuery('preview.report', file)} facts={facts}>
      {(report) => <Report {...{ report, file }} />}
    </Read>
  );
}
