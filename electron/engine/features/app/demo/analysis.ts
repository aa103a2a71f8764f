import type { Files } from './study';

export interface DemoStep {
  message: string;
  cmd: string;
  inputs: string[];
  outputs: string[];
}

const LEVEL = `#!/bin/sh
# Usage: level.sh START SECONDS WAV...
# Prints the level of both microphones, in dB below full scale, over a stretch of each 24-bit stereo recording.
start=$1 seconds=$2
shift 2
bytes() { awk -v seconds="$1" 'BEGIN { printf "%d", int(seconds * 192000) * 6 }'; }
echo recording,left_db,right_db
for wav; do
  od -An -v -t u1 -j $((44 + $(bytes "$start"))) -N "$(bytes "$seconds")" "$wav" | LC_ALL=C awk -v name="$wav" '
    { for (i = 1; i <= NF; i++) {
        value += $i * 256 ^ (seen % 3)
        if (++seen % 3) continue
        if (value >= 2 ^ 23) value -= 2 ^ 24
        power[seen % 6 == 0] += (value / 2 ^ 23) ^ 2
        value = 0
    } }
    function db(sum) { return 10 * log(sum / (seen / 6)) / log(10) }
    END { printf "%s,%.2f,%.2f\\n", name, db(power[0]), db(power[1]) }'
done
`;

const SELECT = `# Keeps the calls that last 25 ms, from sessions whose noise is 30 dB below the calibration sweep.
BEGIN { FS = "," }
FNR == 1 { if (FILENAME ~ /calls/) print; next }
FILENAME ~ /sweeps/ { sweep = $2 > $3 ? $2 : $3; next }
FILENAME ~ /noise/ { noise[$1] = $2; next }
$6 >= 0.025 && noise["recordings/" $3 "/day-" $4 ".wav"] < sweep - 30
`;

const GROWTH = `# The mean starting pitch of each pup at each age.
BEGIN { FS = ","; print "pup,age_days,calls,pitch_hz" }
NR > 1 { key = $3 "," $4; if (!calls[key]++) keys[++count] = key; sum[key] += $7 }
END { for (i = 1; i <= count; i++) printf "%s,%d,%d\\n", keys[i], calls[keys[i]], sum[keys[i]] / calls[keys[i]] }
`;

const PLOT = `# Draws each call's starting pitch against the pup's age.
BEGIN {
  FS = ","
  print "<svg xmlns='http://www.w3.org/2000/svg' width='480' height='320' viewBox='0 0 480 320' font-family='sans-serif' font-size='12'>"
  print "<rect width='480' height='320' fill='white'/><text x='50' y='24' font-size='15'>Pups call lower as they grow</text>"
  for (khz = 25; khz <= 50; khz += 5)
    printf "<path d='M60 %d H460' stroke='#ddd'/><text x='10' y='%d'>%d kHz</text>\\n", y(khz * 1000), y(khz * 1000) + 4, khz
  for (day = 10; day <= 90; day += 20) printf "<text x='%d' y='305' text-anchor='middle'>day %d</text>\\n", x(day), day
}
function x(day) { return 50 + day * 4 }
function y(hz) { return 280 - (hz - 25000) * 0.0092 }
FNR == 1 { next }
NR == FNR { colour[$1] = $2; shift[$1] = (FNR - 3) * 12; printf "<text x='420' y='%d' fill='%s'>%s</text>\\n", FNR * 16 + 36, $2, $1; next }
{ printf "<circle cx='%d' cy='%d' r='4' fill='%s' opacity='0.7'/>\\n", x($4) + shift[$3], y($7), colour[$3] }
END { print "</svg>" }
`;

const colours = (...each: string[]): string =>
  `pup,colour\n${['ash', 'birch', 'cedar'].map((pup, index) => `${pup},${each[index]}\n`).join('')}`;

export function codeFiles(): Files {
  return {
    'code/level.sh': LEVEL,
    'code/select.awk': SELECT,
    'code/growth.awk': GROWTH,
    'code/plot.awk': PLOT,
    'code/colours.csv': colours('red', 'green', 'blue'),
  };
}

/** Made after the analysis, so that the figure is stale. */
export const LATER_CHANGE = {
  message: 'Use colours that colour-blind readers can tell apart',
  files: { 'code/colours.csv': colours('#e69f00', '#0072b2', '#cc79a7') },
};

/** `recordings` are paths such as `ash/day-10.wav`. */
export function analysisSteps(recordings: string[]): DemoStep[] {
  const noise = recordings.map((recording) => {
    const session = recording.replace('/', '-').replace('.wav', '');
    return {
      message: `Measure the noise (${session})`,
      cmd: 'sh code/level.sh 0 0.02 {inputs[1]} > {outputs}',
      inputs: ['code/level.sh', `recordings/${recording}`],
      outputs: [`results/noise/${session}.csv`],
    };
  });
  const sweeps = ['left', 'right'].map((side) => `recordings/calibration/sweep-${side}.wav`);
  return [
    ...noise,
    {
      message: 'Calibrate the microphones',
      cmd: 'sh code/level.sh 0.7 0.02 {inputs[1]} {inputs[2]} > {outputs}',
      inputs: ['code/level.sh', ...sweeps],
      outputs: ['results/sweeps.csv'],
    },
    {
      message: 'Select the clean calls',
      cmd: 'LC_ALL=C awk -f {inputs} > {outputs}',
      inputs: ['code/select.awk', 'results/sweeps.csv', 'results/noise/*.csv', 'tables/calls.csv'],
      outputs: ['results/clean-calls.csv'],
    },
    {
      message: 'Average the pitch by age',
      cmd: 'awk -f {inputs} > {outputs}',
      inputs: ['code/growth.awk', 'results/clean-calls.csv'],
      outputs: ['results/growth.csv'],
    },
    {
      message: 'Plot pitch against age',
      cmd: 'awk -f {inputs} > {outputs}',
      inputs: ['code/plot.awk', 'code/colours.csv', 'results/clean-calls.csv'],
      outputs: ['figures/pitch.svg'],
    },
  ];
}
