/**
 * The empty page in which a report is drawn. Its frame allows no script, and this policy adds to the window's own:
 * nothing is loaded but images that the window hands over.
 */
export const EMPTY_PAGE = `<!doctype html><meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:">`;

/** Stands in for the style sheets that reports expect from the web. The report's own come after it. */
const BASE_STYLES = `
html { color-scheme: light; background: #fff; color: #1b2127; }
body { margin: 0 12px; font: 14px/1.5 system-ui, sans-serif; }
img { max-width: 100%; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
a { color: #0f6b74; }
.dropdown-menu, .navbar-toggler, .d-none, .sr-only, .visually-hidden { display: none; }
.navbar-nav, .nav { display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 0; padding: 8px 0; list-style: none; }
.fixed-top { position: absolute; top: 0; }
.lading-figure { display: inline-block; box-sizing: border-box; max-width: 100%; padding: 8px 12px; border: 1px dashed #8b959f;
  border-radius: 6px; background: #f6f7f8; color: #57616b; font: 12px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
.lading-figure[aria-busy] { display: block; min-height: 200px; }
@media (max-width: 480px) { body { zoom: 0.75; overflow-wrap: anywhere; } }
`;

/** Sheets that are made by a script of the window need no exception for inline styles from its policy. */
export function applyStyles(page: Document, styles: string[]): void {
  const view = page.defaultView;
  if (!view) return;
  page.adoptedStyleSheets = [BASE_STYLES, ...styles].map((css) => {
    const sheet = new view.CSSStyleSheet();
    sheet.replaceSync(css);
    return sheet;
  });
}

/** Keys that are pressed in a frame would not reach the window's shortcuts, nor Escape its dialog. */
export function passKeysOn(page: Document, frame: HTMLElement): void {
  page.addEventListener(
    'keydown',
    (event) => {
      if (event.key !== 'Escape' && !event.ctrlKey && !event.metaKey) return;
      event.stopPropagation();
      if (!frame.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault();
    },
    true,
  );
}
