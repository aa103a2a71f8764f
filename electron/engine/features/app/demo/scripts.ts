export const SCRIPTS: Record<string, string> = {
  'hearing/README.md': `# Hearing

Each pup's hearing was tested once, with tones from 5 to 90 kHz. All values are invented.

![Hearing thresholds of the three pups](audiogram.svg)

- [thresholds.mat](thresholds.mat) holds the results, and [plot_thresholds.m](plot_thresholds.m) draws them.
- [playback-calls.flac](playback-calls.flac) is ultrasound. Play it slowed down to hear it.
`,
  'hearing/plot_thresholds.m': `% Draws one audiogram for each pup.
load('thresholds.mat', 'pups', 'sessions');

figure;
hold on;
for k = 1:numel(sessions)
    plot(sessions(k).frequencies / 1000, sessions(k).thresholds, 'LineWidth', 2);
end
set(gca, 'XScale', 'log');
xlabel('Frequency (kHz)');
ylabel('Threshold (dB)');
legend(pups);
`,
  'hearing/best_frequency.py': `"""Prints the frequency that each pup hears best."""

import numpy as np
from scipy.io import loadmat

data = loadmat("thresholds.mat", simplify_cells=True)
for pup, session in zip(data["pups"], data["sessions"]):
    best = np.nanargmin(session["thresholds"])
    print(f"{pup}: {session['frequencies'][best] / 1000:.0f} kHz")
`,
  'hearing/pitch_by_age.R': `# Do the calls of older pups start lower?
calls <- read.csv("../tables/calls.csv")
model <- lm(f0_start_hz ~ age_days + pup, data = calls)
print(summary(model))
`,
  'hearing/protocol.yaml': `# How the tones were played
stimulus:
  shape: tone pip
  duration_ms: 2.5
  repeats: 256
levels_db: [20, 30, 40, 50, 60, 70, 80, 90]
sedated: true
`,
  'anatomy/ash-head.json': `${JSON.stringify({ Subject: 'ash', Modality: 'MR', MagneticFieldStrength: 9.4, EchoTime: 0.004, Invented: true }, null, 2)}\n`,
};
