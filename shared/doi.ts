import { percentDecoded } from './address';

/** `10.1234/abc`, from that or from its `doi:` or web form; `null` for a text that is no DOI, such as "n/a". */
export function bareDoi(text: string): string | null {
  const [, web, doi] =
    /^(?:doi:\s*|((?:https?:\/\/)?(?:dx\.|www\.)?doi\.org\/))?(10\.\d{4,9}(?:\.\d+)*\/\S+)$/i.exec(
      text.trim(),
    ) ?? [];
  if (!doi) return null;
  return web ? percentDecoded(doi) : doi;
}

export function doiLink(text: string): string | null {
  const doi = bareDoi(text);
  return doi && `https://doi.org/${doi.replace(/[%#?"<>]/g, encodeURIComponent)}`;
}
