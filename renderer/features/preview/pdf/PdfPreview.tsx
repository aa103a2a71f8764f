import { formatNumber, plural } from '@shared/format';
import { useVirtualizer } from '@tanstack/react-virtual';
import { ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { IconButton } from '../../../ui/Button';
import { Notes, type PreviewProps, Read, Scroller } from '../viewer/parts';
import { type Pdf, usePdf } from './document';
import { PdfPage } from './PdfPage';

const GAP = 8;
const WIDEST = 900;
const ZOOMS = [0.5, 0.75, 1, 1.5, 2, 3];
const MAX_PAGES = 5000;

function Pages({ pdf: { document, ratio, notes }, file, full }: PreviewProps & { pdf: Pdf }): ReactNode {
  const frame = useRef<HTMLElement>(null);
  const [room, setRoom] = useState(0);
  const [zoom, setZoom] = useState(ZOOMS.indexOf(1));
  const [typed, setTyped] = useState<string>();
  const count = Math.min(document.numPages, MAX_PAGES);
  useEffect(() => {
    const observer = new ResizeObserver(() => setRoom(frame.current?.clientWidth ?? 0));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  const width = Math.floor(Math.max(100, Math.min(WIDEST, room - 2 * GAP)) * (ZOOMS[zoom] ?? 1));
  const list = useVirtualizer({
    count: room > 0 ? count : 0,
    getScrollElement: () => frame.current,
    estimateSize: () => Math.round(width * Math.min(ratio, 3)) + GAP,
    paddingEnd: GAP,
  });
  const top = list.scrollOffset ?? 0;
  const isAtEnd = top > 0 && top + (list.scrollRect?.height ?? 0) >= list.getTotalSize() - 1;
  const current = isAtEnd ? count - 1 : (list.getVirtualItemForOffset(top + 2 * GAP)?.index ?? 0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: at a new width, the page that was in view stays there
  useLayoutEffect(() => {
    list.measure();
    if (current > 0) list.scrollToIndex(current, { align: 'start' });
  }, [width]);
  const goTo = (text: string): void => {
    setTyped(text);
    if (Number(text) >= 1)
      list.scrollToIndex(Math.min(count, Math.floor(Number(text))) - 1, { align: 'start' });
  };
  return (
    <>
      <Notes notes={notes} />
      <Scroller ref={frame} label={`Pages of ${file.path}`} className="pdf-frame">
        <div className="pdf-pages" style={{ width, height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index, start }) => (
            <div
              key={index}
              ref={list.measureElement}
              data-index={index}
              className="pdf-page"
              style={{ top: start }}
            >
              <PdfPage pdf={document} number={index + 1} {...{ width, ratio }} />
            </div>
          ))}
        </div>
      </Scroller>
      <div className="row small muted">
        <label className="row pager grow">
          Page
          <input
            className="input"
            type="number"
            min={1}
            max={count}
            value={typed ?? current + 1}
            onChange={(event) => goTo(event.target.value)}
            onBlur={() => setTyped(undefined)}
          />
          of{' '}
          {count < document.numPages
            ? `the first ${formatNumber(count)} of ${plural(document.numPages, 'page')}`
            : formatNumber(count)}
        </label>
        {full && (
          <>
            <IconButton
              small
              icon={ZoomOut}
              label="Zoom out"
              disabled={zoom === 0}
              onClick={() => setZoom(zoom - 1)}
            />
            <IconButton
              small
              icon={ZoomIn}
              label="Zoom in"
              disabled={zoom === ZOOMS.length - 1}
              onClick={() => setZoom(zoom + 1)}
            />
          </>
        )}
      </div>
    </>
  );
}

export default function PdfPreview(props: PreviewProps): ReactNode {
  return (
    <Read query={usePdf(props.file, props.facts.size)} facts={props.facts}>
      {(pdf) => <Pages {...props} pdf={pdf} />}
    </Read>
  );
}
