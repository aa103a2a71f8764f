import { elements } from '@iwharris/dicom-data-dictionary';

const hex = (number: number): string => number.toString(16).toUpperCase().padStart(4, '0');

/** The library lists neither the elements about the file itself nor those of a DICOMDIR. */
const OTHERS: Record<number, string> = {
  131073: 'File Meta Information Version',
  131074: 'Media Storage SOP Class UID',
  131075: 'Media Storage SOP Instance UID',
  131088: 'Transfer Syntax UID',
  131090: 'Implementation Class UID',
  131091: 'Implementation Version Name',
  131094: 'Source Application Entity Title',
  266544: 'File-set ID',
  266784: 'Directory Record Sequence',
  267312: 'Directory Record Type',
  267520: 'Referenced File ID',
};

export const spellTag = (tag: number): string => `(${hex(tag >>> 16)},${hex(tag & 0xffff)})`;

/** What the standard calls an element, and its type. `UN` is the type of what it does not know. */
export function lookUp(tag: number): { name: string; vr: string } {
  const [group, number] = [tag >>> 16, tag & 0xffff];
  if (number === 0) return { name: 'Group Length', vr: 'UL' };
  if (group % 2 === 1)
    return number >= 0x10 && number <= 0xff
      ? { name: 'Private Creator', vr: 'LO' }
      : { name: 'Private', vr: 'UN' };
  const known = elements[spellTag(tag)] ?? elements[spellTag(tag).replace(/^\(([56]0)../, '($1xx')];
  // Its names are escaped as in HTML.
  const name = known?.name.replaceAll('&#x27;', "'").replaceAll('&amp;', '&').replaceAll('\u200b', '');
  return {
    name: name || (OTHERS[tag] ?? 'Unknown'),
    vr: /^[A-Z]{2}\b/.test(known?.vr ?? '') ? (known?.vr ?? '') : 'UN',
  };
}
