import { randomUUID } from 'node:crypto';
import type { Setup } from '@shared/contract/dataset';

/** One commit of a new dataset. */
export interface Step {
  message: string;
  /** Added to the end of a file that lacks them. */
  lines: Record<string, string[]>;
  /** Written only where there is no such file. */
  files?: Record<string, string>;
}

const IN_GIT = 'annex.largefiles=nothing';

const README = (name: string): string => `# ${name}

Say here what this dataset is for, and who looks after it.

- \`code/\` holds the scripts.
- Input data comes in as subdatasets, and is never changed here.
- Results go outside \`code/\` and the inputs, and are made by recorded runs.
`;

/** The commits that DataLad makes for `create` and its procedures. */
export function stepsOf(setup: Setup, name: string, hasId: boolean): Step[] {
  const id: Step['lines'] = hasId
    ? {}
    : { '.datalad/config': [`[datalad "dataset"]\n\tid = ${randomUUID()}`] };
  const message = '[DATALAD] new dataset';
  if (setup === 'no-annex') return [{ message, lines: id, files: { '.noannex': '' } }];
  const first: Step = {
    message,
    lines: {
      ...id,
      '.datalad/.gitattributes': [`config ${IN_GIT}`],
      '.gitattributes': ['* annex.backend=MD5E', `**/.git* ${IN_GIT}`],
    },
  };
  const text2git: Step = {
    message: 'Instruct annex to add text files to Git',
    lines: { '.gitattributes': ['* annex.largefiles=((mimeencoding=binary)and(largerthan=0))'] },
  };
  const yoda: Step = {
    message: 'Apply YODA dataset setup',
    lines: {
      '.gitattributes': [`CHANGELOG.md ${IN_GIT}`, `README.md ${IN_GIT}`],
      'code/.gitattributes': [`* ${IN_GIT}`],
    },
    files: {
      'README.md': README(name),
      'CHANGELOG.md': '',
      'code/README.md': 'Scripts go here. They are kept in git, so every clone has them.\n',
    },
  };
  return { plain: [first], text2git: [first, text2git], yoda: [first, yoda] }[setup];
}
