/**
 * Runs in the page, so it can use nothing from outside. Names each control of the uppermost layer
 * that is cut off, covered, squeezed to nothing, or reached only by scrolling sideways.
 */
export async function controlsOutOfReach() {
  const CONTROLS =
    'button, input, select, textarea, summary, [role=menuitem], [role=listbox], [role=treegrid], [tabindex="0"]';
  // Pictures, tables and source code are as wide as they are, and are panned.
  const PANNED = '.canvas > svg *, .preview-frame *';
  const LEAST = { side: 12, pane: 48 };
  const AXES = [
    ['left', 'right', 'overflowX'],
    ['top', 'bottom', 'overflowY'],
  ];

  function faultOf(control) {
    const { left, right, top, bottom, width, height } = control.getBoundingClientRect();
    const isPane = getComputedStyle(control).overflowY === 'auto' && !control.matches('textarea');
    // A line between panes or columns is as thin as it looks, and is grabbed from either side.
    const least = control.matches('[role=separator]') ? height : Math.min(width, height);
    if (least < LEAST.side) return 'is squeezed';
    if (isPane && height < Math.min(LEAST.pane, control.scrollHeight - 1)) return 'is squeezed';
    const box = { left, right, top, bottom };
    let inSight = true;
    for (let frame = control.parentElement; frame; frame = frame.parentElement) {
      const style = getComputedStyle(frame);
      const edges = frame.getBoundingClientRect();
      const isOutermost = style.position === 'fixed' || frame === document.documentElement;
      for (const [start, end, overflow] of AXES) {
        if (style[overflow] === 'visible' && !isOutermost) continue;
        if (box[start] > edges[start] - 1.5 && box[end] < edges[end] + 1.5) continue;
        if (start === 'left' || style[overflow] !== 'auto') return 'is cut off';
        if (edges.height < Math.min(LEAST.pane, height)) return 'lies in a squeezed pane';
        // Scrolling brings it into this frame, so from here on it is the frame that must be in reach.
        Object.assign(box, { top: edges.top, bottom: edges.bottom });
        inSight = false;
      }
      if (isOutermost) break;
    }
    const hit = inSight && document.elementFromPoint(left + width / 2, top + height / 2);
    const other = hit && !hit.closest('.graph-found') && hit.closest(CONTROLS);
    return other && !other.contains(control) && !control.contains(other) && 'is covered';
  }

  // Menus and long lists follow a new size only once it has been drawn.
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  const layer = [...document.querySelectorAll('[role=dialog]')].at(-1) ?? document.body;
  return [...layer.querySelectorAll(CONTROLS)]
    .filter((control) => control.checkVisibility() && !control.matches(PANNED))
    .filter((control) => !control.closest('[style*="clip-path"]'))
    .flatMap((control) => {
      const fault = faultOf(control);
      const name = control.ariaLabel || control.labels?.[0]?.textContent || control.textContent;
      return fault ? [`${control.localName} “${name.slice(0, 40)}” ${fault}`] : [];
    });
}
