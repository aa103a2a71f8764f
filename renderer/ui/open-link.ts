export const isWeb = (url: string): boolean => /^(https?|mailto):/i.test(url);

/** Opens a web address in the user's browser. */
export function openLink(url: string): void {
  if (!isWeb(url)) return;
  if (window.desktop) window.desktop.request('openLink', url);
  else window.open(url, '_blank', 'noopener,noreferrer');
}
