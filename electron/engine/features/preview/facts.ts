import type { Parsed } from '@shared/contract';
import type { FileFacts } from '@shared/contract/preview';
import { type PreviewedFile, withUnpacked } from '../../formats/bytes';
import { startsAsBareDicom } from '../../formats/dicom/syntaxes';
import { withFile } from '../../operations/preview/with-file';

type Kind = FileFacts['kind'];

const HEAD = 8192;
const GZIP = 'gzip data';

/** Matched against the first bytes, read as Latin-1. */
const SIGNATURES: [signature: RegExp, format: string, kind: Kind][] = [
  // What stands before this mark may be the start of another format.
  [/^.{128}DICM[^ -~]/s, 'DICOM', 'dicom'],
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, 'WAV audio', 'audio'],
  [/^fLaC/, 'FLAC audio', 'audio'],
  [/^MATLAB \d\.\d MAT-file/, 'MATLAB data', 'variables'],
  [/^\x89HDF\r\n/, 'HDF5 data', 'variables'],
  [/^\x89PNG\r\n/, 'PNG image', 'image'],
  [/^\xff\xd8\xff/, 'JPEG image', 'image'],
  [/^GIF8[79]a/, 'GIF image', 'image'],
  [/^RIFF.{4}WEBP/s, 'WebP image', 'image'],
  [/^(II\*\0|MM\0\*)/, 'TIFF image', 'other'],
  [/^%PDF-/, 'PDF document', 'pdf'],
  [/^PK[^ -~]{2}/, 'ZIP archive', 'other'],
  [/^7z\xbc\xaf/, '7z archive', 'other'],
  [/^[^ -~]\x8b/, GZIP, 'other'],
  [/^\x93NUMPY/, 'NumPy array', 'other'],
  [/^.{257}ustar/s, 'tar archive', 'other'],
];

const ENDINGS: [ending: RegExp, kind: Kind][] = [
  [/\.(md|markdown|mdown)$/i, 'markdown'],
  [/\.(csv|tsv|tab)$/i, 'table'],
  [/\.(png|jpe?g|gif|webp|bmp|svg|avif|ico)$/i, 'image'],
  [/\.pdf$/i, 'pdf'],
  [/\.ipynb$/i, 'notebook'],
  [/\.x?html?$/i, 'report'],
  [/\.(wav|flac)$/i, 'audio'],
  [/\.(h5|hdf5|he5|nwb)$/i, 'variables'],
];

function classify(name: string, head: string): Pick<FileFacts, 'kind' | 'format'> {
  if (head === '') return { kind: 'other', format: null };
  if (/\.nii(\.gz)?$/i.test(name)) return { kind: 'volume', format: 'NIfTI image' };
  const signed = SIGNATURES.find(([signature]) => signature.test(head));
  if (signed) return { kind: signed[2], format: signed[1] };
  const named = ENDINGS.find(([ending]) => ending.test(name));
  if (named) return { kind: named[1], format: null };
  if (startsAsBareDicom(Buffer.from(head, 'latin1'))) return { kind: 'dicom', format: 'DICOM' };
  const isText = !head.includes('\0') || /^(\xff\xfe|\xfe\xff)/.test(head);
  // FSL writes matrices as text, with the same ending as MATLAB's files.
  return { kind: isText ? 'text' : /\.mat$/i.test(name) ? 'variables' : 'other', format: null };
}

/** Only these are read from its start to its end, as gzip needs. */
async function kindInside(file: PreviewedFile): Promise<Kind> {
  const head = await withUnpacked(file, (bytes) => bytes.read(0, HEAD)).catch((error) =>
    /^Z_/.test(error.code) ? Buffer.alloc(0) : Promise.reject(error),
  );
  const { kind } = classify(file.name.replace(/\.gz$/i, ''), head.toString('latin1'));
  return ['table', 'text', 'notebook', 'report', 'dicom'].includes(kind) ? kind : 'other';
}

export function findFacts(params: Parsed<'preview.facts'>): Promise<FileFacts> {
  return withFile(params, async (file) => {
    const head = await file.read(0, HEAD);
    const outer = classify(file.name, head.toString('latin1'));
    return {
      ...outer,
      ...(outer.format === GZIP && { kind: await kindInside(file) }),
      size: file.size,
      start: head.toString('hex', 0, 16),
      stamp: file.stamp,
    };
  });
}
