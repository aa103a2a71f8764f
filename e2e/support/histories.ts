import { formatRunMessage } from '../../electron/engine/model/runs/record';
import { scratch } from './sandbox';
import { exec, git } from './tools';

const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;

/**
 * A plain git repository with these commits, made at once. Each is `{ files, message?, record?, parents? }`:
 * a file that is `null` is deleted, and `parents` are indices, by default of the commit before.
 */
export async function importHistory(commits, root = scratch()) {
  const stream = commits.map(({ files, message = 'Save', record, parents }, index) => {
    const text = record ? formatRunMessage(message, { pwd: '.', ...record }) : message;
    return [
      `commit refs/heads/main\nmark :${index + 1}\ncommitter Test User <test@example.org> ${1_700_000_000 + index} +0000\n`,
      data(text),
      ...(parents ?? []).map((parent, at) => `${at === 0 ? 'from' : 'merge'} :${parent + 1}\n`),
      ...Object.entries(files).map(([path, content]) =>
        content === null
          ? `D ${JSON.stringify(path)}\n`
          : `M 100644 inline ${JSON.stringify(path)}\n${data(content)}`,
      ),
    ].join('');
  });
  await git(root, 'init', '-q');
  await exec(root, 'git', ['fast-import', '--quiet'], { input: stream.join('') });
  await git(root, 'reset', '-q', '--hard');
  return root;
}

/** Two runs for each subject, and one that sums them up. */
export function manyRuns(subjects) {
  const names = Array.from({ length: subjects }, (_, index) => `sub-${index}`);
  const run = (message, cmd, input, output) => ({
    message,
    files: { [output]: output },
    record: { cmd: `${cmd} ${input} > ${output}`, inputs: [input], outputs: [output] },
  });
  return [
    { files: Object.fromEntries(names.map((name) => [`raw/${name}/${name.slice(4)}.dat`, name])) },
    ...names.flatMap((name) => {
      const id = name.slice(4);
      return [
        run(`Clean ${name}`, 'clean', `raw/${name}/${id}.dat`, `clean/${id}.clean`),
        run(`Fit ${name}`, 'fit', `clean/${id}.clean`, `fits/${id}.csv`),
      ];
    }),
    run('Summarise', 'cat', 'fits/*.csv', 'summary.csv'),
  ];
}
