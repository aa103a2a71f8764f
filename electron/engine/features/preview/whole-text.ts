import { formatBytes } from '@shared/format';
import { type PreviewedFile, withUnpacked } from '../../formats/bytes';
import { tooLarge } from '../../formats/refusals';
import { decodeFile, encodingNotes } from '../../formats/tables/decode';

/** All the text of a file, which may be gzipped, and a note if its encoding had to be guessed. */
export function wholeText(file: PreviewedFile, most: number): Promise<{ text: string; notes: string[] }> {
  const refusal = (): Error => tooLarge(`${file.name} is larger than ${formatBytes(most)}`);
  if (file.size > most) return Promise.reject(refusal());
  file.far?.afford(file.size);
  return withUnpacked(file, async (bytes) => {
    const found = { encoding: 'utf-8', encodingGuessed: false };
    let text = '';
    for await (const piece of decodeFile(bytes, file.name, found)) {
      text += piece;
      if (text.length > most) throw refusal();
    }
    return { text, notes: encodingNotes(found) };
  });
}
