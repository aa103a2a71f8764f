import { inventCalls, recordingOf } from './recordings';

export type Files = Record<string, string | Uint8Array>;

const README = `# Bat calls

How the calls of three bat pups change as they grow. The study is **invented**: Lading made it on this
machine, so you can try anything on it.

## Things to try

1. Open \`recordings\` and **get** a file that is not here.
2. **Push** to the sibling \`lab-backup\`, and watch the copies go up.
3. **Drop** the file again. Lading first checks that another copy exists.
4. Open **Provenance** to see how \`figures/pitch.svg\` was made, and why it is stale. Then **bring it up to date**.

## Folders

- \`tables\`: every session and every call
- \`recordings\`: a subdataset of two-channel recordings at 192 kHz, with \`calibration\` as a subdataset inside it
- \`hearing\`, \`anatomy\`: hearing tests and a head scan, to try the previews on
- \`code\`, \`results\`, \`figures\`: an analysis, recorded step by step
`;

const sessions = ['ash', 'birch', 'cedar'].flatMap((pup, index) =>
  [10, 40, 90].map((age, visit) => {
    const id = index * 3 + visit + 1;
    return { id, pup, age, calls: inventCalls(id, age), recording: `${pup}/day-${age}.wav` };
  }),
);

export const recordingPaths = sessions.map(({ recording }) => recording);

const table = (rows: (string | number)[][]): string => `${rows.map((row) => row.join(',')).join('\n')}\n`;

export function studyFiles(): Files {
  const calls = sessions.flatMap(({ id, pup, age, calls }) =>
    calls.map((call, index) => [
      id,
      index + 1,
      pup,
      age,
      call.start.toFixed(4),
      call.duration.toFixed(4),
      Math.round(call.from),
      Math.round(call.to),
    ]),
  );
  return {
    'README.md': README,
    ...Object.fromEntries(
      ['code', 'results', 'figures'].map((folder) => [
        `${folder}/.gitattributes`,
        '* annex.largefiles=nothing -text\n',
      ]),
    ),
    'tables/sessions.csv': table([
      ['session', 'pup', 'age_days', 'recording'],
      ...sessions.map(({ id, pup, age, recording }) => [id, pup, age, `recordings/${recording}`]),
    ]),
    'tables/calls.csv': table([
      ['session', 'call', 'pup', 'age_days', 'start_s', 'duration_s', 'f0_start_hz', 'f0_end_hz'],
      ...calls,
    ]),
  };
}

export function recordingFiles(): Files {
  return {
    'README.md':
      '# Recordings\n\nOne folder for each pup, and one file for each session: two microphones, 192 kHz, 24 bits.\n',
    ...Object.fromEntries(sessions.map(({ id, calls, recording }) => [recording, recordingOf(id, calls)])),
  };
}

export function calibrationFiles(): Files {
  const sweep = { start: 0.1, duration: 1.2, from: 45_000, to: 5000 };
  return {
    'README.md': '# Calibration\n\nA sweep played in front of each microphone.\n',
    'sweep-left.wav': recordingOf(100, [{ ...sweep, channel: 0 }]),
    'sweep-right.wav': recordingOf(101, [{ ...sweep, channel: 1 }]),
  };
}
