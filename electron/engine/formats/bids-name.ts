// A BIDS name is `key-value` entities, a suffix and an extension: sub-01_task-rest_bold.nii.gz. Any name can be read.

export interface BidsName {
  entities: Map<string, string>;
  /** Empty where the name has none, as is the extension. */
  suffix: string;
  extension: string;
}

export function parseBidsName(name: string): BidsName {
  // A label such as acq-1.5T is not valid, but is met.
  const dot = name.indexOf('.', name.lastIndexOf('_') + 1);
  const parts = (dot < 0 ? name : name.slice(0, dot)).split('_');
  const suffix = parts.at(-1)?.includes('-') ? '' : (parts.pop() ?? '');
  const entities = new Map<string, string>();
  for (const part of parts) {
    const dash = part.indexOf('-');
    const key = dash < 0 ? part : part.slice(0, dash);
    if (!entities.has(key)) entities.set(key, part.slice(key.length + 1));
  }
  return { entities, suffix, extension: dot < 0 ? '' : name.slice(dot) };
}

/** Whether a file inherits from a sidecar that lies in its folder or above it. */
export function inherits(file: BidsName, sidecar: BidsName): boolean {
  if (file.suffix === '' || file.suffix !== sidecar.suffix) return false;
  for (const [key, value] of sidecar.entities) if (file.entities.get(key) !== value) return false;
  return true;
}

/** The label of a subject's folder. */
export const subjectOf = (folder: string): string | undefined => /^sub-(.+)$/s.exec(folder)?.[1];

/** Where a file stands in a study. What it does not have is empty. */
export interface BidsPlace extends BidsName {
  subject: string;
  session: string;
  datatype: string;
  task: string;
}

/** `path` starts at the study's top. `null` for a hidden file or folder, and for one outside the subjects' folders. */
export function parseBidsPath(path: string): BidsPlace | null {
  const [first = '', ...rest] = path.split('/');
  const subject = subjectOf(first);
  if (subject === undefined || rest.length === 0) return null;
  const hasSession = rest.length > 1 && rest[0]?.startsWith('ses-');
  const session = hasSession ? rest.shift()?.slice('ses-'.length) : undefined;
  // Some recordings are folders, as sub-01_task-rest_meg.ds is. Their files go by that name.
  const recording = rest.findIndex((name) => name.startsWith('sub-') && name.includes('_'));
  const at = recording < 0 ? rest.length - 1 : recording;
  // Hidden files within a recording are part of it: a Zarr cannot be read without its .zarray.
  if (rest.slice(0, at + 1).some((name) => name.startsWith('.'))) return null;
  const name = parseBidsName(rest[at] ?? '');
  return {
    ...name,
    subject,
    session: session ?? name.entities.get('ses') ?? '',
    datatype: at > 0 ? (rest[0] ?? '') : '',
    task: name.entities.get('task') ?? '',
  };
}
