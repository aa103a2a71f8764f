import * as z from 'zod';
import { atRevision, dataset, path } from './common';
import { query } from './method';

const index = z.int().min(0);
const base64 = z.string().describe('Base64');
export const encoding = z.string().optional().describe('Such as windows-1250; detected by default');
export const notes = z.array(z.string()).describe('What was assumed or left out, in sentences');
const triple = z.tuple([z.number(), z.number(), z.number()]);

const source = z.string().nullable().describe('The sibling that answered last');
const streamed = z.object({
  source,
  bytes: z.number().describe('Fetched by this call'),
  verified: z.literal(false).describe('Only a whole file can be checked against its checksum'),
});
export type Streamed = z.infer<typeof streamed>;

/** The parameters that name the file of a preview. */
export const previewed = {
  dataset,
  path,
  revision: atRevision,
  stream: z.boolean().optional().describe('Read a file that is not here in ranges, from where it is'),
};
export const ifStreamed = { streamed: streamed.optional().describe('Only if the file is not here') };

/** The most samples, over all channels, that a picture of a recording that is not here shows in full. */
export const FAR_SAMPLES = 2e6;

const fileFacts = z.object({
  kind: z.enum([
    'markdown',
    'text',
    'table',
    'image',
    'audio',
    'variables',
    'volume',
    'pdf',
    'notebook',
    'report',
    'dicom',
    'other',
  ]),
  format: z.string().nullable().describe('What the first bytes say the file is'),
  size: z.number(),
  start: z.string().describe('The first bytes, in hexadecimal'),
  stamp: z.string().describe('Changes when the content does'),
  ...ifStreamed,
});
export type FileFacts = z.infer<typeof fileFacts>;

const recording = z.object({
  format: z.string(),
  rate: z.number(),
  channels: z.number(),
  bits: z.number(),
  length: z.number().describe('Samples in each channel'),
  notes,
  ...ifStreamed,
});
export type Recording = z.infer<typeof recording>;

const channelView = z.object({
  waveform: base64.describe('The lowest and highest sample of each column, as 32-bit floats'),
  spectrogram: base64.describe(
    'Column by column from 0 Hz up; 0 to 255 stands for -140 to 0 dB of full scale',
  ),
  peak: z.number().describe('The largest sample, where full scale is 1'),
  strongestHz: z.number().describe('Where the range has the most energy, whatever `width` and `window` are'),
});
export type ChannelView = z.infer<typeof channelView>;

const variableFacts = z.object({
  name: z.string(),
  type: z.string(),
  shape: z.array(z.number()).nullable(),
  summary: z.string().describe('The first values'),
  count: z.number().describe('How many children it has'),
});
export interface Variable extends z.infer<typeof variableFacts> {
  /** The first children, where they were quick to read. */
  children?: Variable[];
}
const variable: z.ZodType<Variable> = variableFacts.extend({
  children: z.lazy(() => z.array(variable)).optional(),
});

const values = z.object({
  columns: z.array(z.string()),
  rows: z.array(z.array(z.string())),
  base: z.number().describe('The first index: 1 in MATLAB, else 0'),
  size: triple.describe('All rows, columns and layers; a layer is one index in the further dimensions'),
  page: z
    .object({ rows: z.number(), columns: z.number() })
    .optional()
    .describe('The size of a full page, which can be smaller in a file that is not here'),
});
export type Values = z.infer<typeof values>;

export const VALUE_PAGE = { rows: 500, columns: 50 };

export const scaled = z
  .object({ stored: z.string(), slope: z.number(), intercept: z.number() })
  .describe('Only where the file says that its stored numbers are to be scaled');
export type Scaled = z.infer<typeof scaled>;

const slice = z.object({
  width: z.number(),
  height: z.number(),
  pixels: base64.describe('Grey levels, row by row from the top'),
});
export type Slice = z.infer<typeof slice>;

const output = z.object({
  kind: z
    .enum(['text', 'stderr', 'error', 'markdown', 'html', 'image', 'omitted'])
    .describe('The `text` of an image is a data URL, and that of what is omitted says why'),
  text: z.string(),
});
export type NotebookOutput = z.infer<typeof output>;

const cell = z.object({
  kind: z.enum(['markdown', 'code', 'raw']),
  source: z.string(),
  count: z.number().nullable().describe('When it was run, as in `In [3]`'),
  outputs: z.array(output),
  attached: z.record(z.string(), z.string()).describe('Data URLs, by the address that `source` uses'),
});
export type NotebookCell = z.infer<typeof cell>;

export type ReportNode =
  | { type: 'text'; value: string }
  | { type: 'element'; tagName: string; properties: Record<string, string>; children: ReportNode[] };
const reportNode: z.ZodType<ReportNode> = z.union([
  z.object({ type: z.literal('text'), value: z.string() }),
  z.object({
    type: z.literal('element'),
    tagName: z.string(),
    properties: z.record(z.string(), z.string()),
    children: z.lazy(() => z.array(reportNode)),
  }),
]);

const dicomEntry = z.object({
  depth: z.number().describe('How many sequences and items lie around it'),
  tag: z.string().describe('Such as (0010,0010); empty for an item of a sequence'),
  name: z.string(),
  vr: z.string(),
  value: z.string().describe('As written, with a backslash between several'),
});
export type DicomEntry = z.infer<typeof dicomEntry>;

const greyWindow = z.object({ center: z.number(), width: z.number().positive() });
export type GreyWindow = z.infer<typeof greyWindow>;

export const LONGEST_RANGE = 8e6;

export const previewMethods = {
  'preview.facts': query('Which preview suits a file.', previewed, fileFacts),
  'preview.sources': query(
    'Where parts of an annexed file could be read, the cheapest first. It uses no network.',
    { dataset, path, revision: atRevision },
    z.object({
      usable: z.array(z.string()),
      unusable: z.array(z.object({ source: z.string(), code: z.string(), message: z.string() })),
    }),
  ),
  'preview.fetched': query(
    'How much of a file the recent previews with `stream` have fetched.',
    { dataset, path, revision: atRevision },
    z.object({ source, bytes: z.number() }),
  ),
  'preview.text': query(
    'The start of a text file, in any common encoding.',
    { ...previewed, limit: z.int().min(1).max(1_000_000).default(1_000_000), encoding },
    z.object({ text: z.string(), complete: z.boolean(), notes, ...ifStreamed }),
  ),
  'preview.image': query('An image, as a data URL.', previewed, z.object({ url: z.string(), ...ifStreamed })),
  'preview.readme': query(
    "The path of a folder's README, if it has one.",
    { dataset, path, revision: atRevision },
    z.object({ path: z.string().nullable() }),
  ),
  'preview.recording': query('The rate, channels and length of a WAV or FLAC file.', previewed, recording),
  'preview.spectrogram': query(
    'Waveform and spectrogram of each channel between two samples, at the rate of the file.',
    {
      ...previewed,
      start: index,
      end: index,
      width: z.int().min(1).max(2000),
      window: z.literal([128, 256, 512, 1024, 2048]).default(512),
    },
    z.object({
      channels: z.array(channelView),
      bins: z.number(),
      sampled: z.boolean().describe('The range is too long to read whole, so the columns show parts of it'),
      ...ifStreamed,
    }),
  ),
  'preview.samples': query(
    'Samples to play, as 32-bit floats: one channel, or the mean of all.',
    { ...previewed, start: index, count: index.max(500_000), channel: index.optional() },
    z.object({ samples: base64, ...ifStreamed }),
  ),
  'preview.variables': query(
    'Variables of a MATLAB, HDF5 or NWB file. `at` leads to a parent, by position among the children.',
    { ...previewed, at: z.array(index).default([]), from: index.default(0) },
    z.object({
      format: z.string(),
      family: z.enum(['matlab', 'hdf5']),
      count: z.number(),
      children: z.array(variable),
      ...ifStreamed,
    }),
  ),
  'preview.values': query(
    "A variable's attributes, and a page of its values.",
    {
      ...previewed,
      at: z.array(index),
      row: index.default(0),
      column: index.default(0),
      layer: index.default(0),
    },
    z.object({
      attributes: z.array(z.tuple([z.string(), z.string()])),
      values: values.nullable(),
      ...ifStreamed,
    }),
  ),
  'preview.slices': query(
    'Three slices of a NIfTI image. Its axes are turned to run to the right, the front and the top.',
    { ...previewed, at: z.tuple([index, index, index]).optional(), volume: index.default(0) },
    z.object({
      format: z.string(),
      type: z.string(),
      shape: z.array(z.number()).describe('As stored'),
      voxelSize: triple.describe('As stored'),
      unit: z.string(),
      orientation: z.string().nullable().describe('As stored, such as LAS'),
      description: z.string(),
      volumes: z.number(),
      size: triple,
      spacing: triple,
      at: triple,
      voxel: triple.describe('`at`, as stored'),
      world: triple,
      value: z.string(),
      scaled: scaled.optional(),
      range: z.tuple([z.number(), z.number()]).describe('The values shown as black and white'),
      slices: z.array(slice).describe('Sagittal, coronal and axial'),
      ...ifStreamed,
    }),
  ),
  'preview.bytes': query(
    'A range of the bytes of a file, from which the window draws a PDF. It is shorter only at the end.',
    { ...previewed, offset: index.default(0), length: index.max(LONGEST_RANGE).default(65_536) },
    z.object({ bytes: base64, ...ifStreamed }),
  ),
  'preview.notebook': query(
    'Cells of a Jupyter notebook, with the outputs that were saved in it. Nothing is run.',
    { ...previewed, from: index.default(0), limit: z.int().min(1).max(1000).default(100) },
    z.object({
      format: z.string(),
      language: z.string(),
      total: z.number(),
      cells: z.array(cell).describe('Fewer than `limit` where they are large'),
      ...ifStreamed,
    }),
  ),
  'preview.report': query(
    'An HTML page as a tree with no scripts, forms or frames, and its styles with nothing that loads.',
    previewed,
    z.object({
      title: z.string(),
      body: z.array(reportNode).describe('Each figure is an `img`. Only `src` and `href` hold addresses'),
      styles: z.array(z.string()),
      figures: z.array(z.string()).describe('The paths of the figures that are files of the dataset'),
      notes,
      ...ifStreamed,
    }),
  ),
  'preview.dicom': query(
    'The header of a DICOM file, up to its image.',
    previewed,
    z.object({
      syntax: z.string().describe('The name of the transfer syntax'),
      hasImage: z.boolean(),
      entries: z.array(dicomEntry),
      notes,
      ...ifStreamed,
    }),
  ),
  'preview.frame': query(
    "One frame of a DICOM image, rescaled, and in the file's own window unless another is given.",
    {
      ...previewed,
      frame: index.default(0),
      window: greyWindow.optional(),
      at: z.tuple([index, index]).optional().describe('A column and a row; the middle by default'),
    },
    z.object({
      width: z.number(),
      height: z.number(),
      frames: z.number(),
      aspect: z.number().describe("A pixel's height over its width"),
      pixels: base64.describe(
        'Row by row from the top: grey levels, or without `window` red, green and blue',
      ),
      window: greyWindow.nullable(),
      range: z.tuple([z.number(), z.number()]).describe('The lowest and highest value in the frame'),
      at: z.tuple([z.number(), z.number()]),
      value: z.string(),
      scaled: scaled.optional(),
      notes,
      ...ifStreamed,
    }),
  ),
};
