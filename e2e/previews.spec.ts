import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeDataset } from './support/datasets';
import { button, inspector, row, screen } from './support/page';
import { writePreviewFiles } from './support/preview-files';
import { scratch } from './support/sandbox';
import { git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

const README = `# Bat calls

See [the calls](calls.csv), not [this](javascript:alert(1)).

<p align="center"><img src="figure.png" alt="Figure 1" onerror="document.title='ran'"></p>
<script>document.title = 'ran'</script>

![Badge](http://127.0.0.1:1/badge.png)
`;
const CALLS = Array.from({ length: 3000 }, (_, at) => `${at + 1};b${at % 3};${(at * 7) % 3000},5\r\n`);
const SOURCES = {
  'plot.m': ['% draw\nif deaf, disp(1); end\n', '% draw'],
  'plot.py': ['# draw\nimport numpy\n', '# draw'],
  'stats.R': ['# fit\nmodel <- lm(f0 ~ age)\n', '# fit'],
  'run.sh': ['# start\necho hi\n', '# start'],
  'setup.yaml': ['# rig\nrate: 192000\n', '# rig'],
};

test('each kind of file shows its real values, in the inspector and full size', { tag: ['@python'] }, async ({
  launch,
}) => {
  const source = join(scratch(), 'study');
  mkdirSync(source);
  await writePreviewFiles(source, 'audio', 'matlab', 'hdf5', 'nifti', 'image');
  writeFiles(source, Object.fromEntries(Object.entries(SOURCES).map(([path, [text]]) => [path, text])));
  await makeDataset(
    {
      'README.md': README,
      'tangled.md': `${'_a '.repeat(30_000)}${'a_ '.repeat(30_000)}`,
      'calls.csv': `call;bat;f0\r\n${CALLS.join('')}`,
      'ids.json': `{"id":12345678901234567890,"note":"${'long '.repeat(20)}"}`,
      'cut.nii.gz': readFileSync(join(source, 'bold.nii.gz')).subarray(0, 2000),
    },
    source,
  );
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'get', '-q', '--exclude=pup.flac');
  const { page } = await launch(dataset);
  const side = inspector(page);
  const dialog = page.getByRole('dialog');
  const enlarge = () => button(side, 'Show full size').click();
  const close = async (name) => {
    await screen(page, name);
    await button(dialog, 'Close').click();
  };
  const variable = (within, label) => within.locator(`[data-variable="${label}"]`);

  await test.step('the README is sanitised, and its images and links work', async () => {
    await expect(side.getByRole('img', { name: 'Figure 1' })).toHaveJSProperty('naturalWidth', 120);
    await expect(side.locator('.markdown img')).toHaveCount(1);
    await expect(side.locator('.markdown a')).toHaveText(['the calls', 'Badge']);
    expect(await page.title()).not.toBe('ran');
    await screen(page, 'preview-readme');
    await side.getByRole('link', { name: 'the calls' }).click();
  });

  await test.step('a table is typed, sorted and drawn only in part', async () => {
    await expect(side).toContainText('The first 1,000 rows · 3 columns');
    await enlarge();
    await expect(dialog).toContainText('3,000 rows · 3 columns');
    await expect(dialog.locator('.histogram').nth(1)).toHaveAttribute('data-counts', '1000,1000,1000');
    await button(dialog, /^f0 number/).click();
    await button(dialog, /^f0 number/).click();
    await expect(dialog.locator('tbody tr').first().locator('td')).toHaveText(['858', 'b2', '2999.5']);
    expect(await dialog.locator('tbody tr').count()).toBeLessThan(100);
    await close('preview-table');
  });

  await test.step('FLAC is got, shown up to 96 kHz, zoomed and played slowly', async () => {
    await row(page, 'pup.flac').click();
    await expect(side).toContainText(/\d [kM]B to download/);
    await button(side, 'Get and preview').click();
    await expect(side).toContainText('FLAC · 2 channels · 192 kHz · 24 bits · 2 s');
    await expect(side).toContainText('Channel 1 peak -6.0 dB · strongest at 90 kHz');
    await expect(side).toContainText('Channel 2 peak -18.1 dB · strongest at 45 kHz');
    await screen(page, 'preview-audio-inspector');
    await enlarge();
    const spectrogram = dialog.getByRole('img', { name: 'Spectrogram of channel 1, up to 96 kHz' });
    const brightestHz = () =>
      spectrogram.evaluate((canvas: HTMLCanvasElement) => {
        const { data } = canvas.getContext('2d').getImageData(100, 0, 1, canvas.height);
        const greens = data.filter((_, at) => at % 4 === 1).reverse();
        return (greens.indexOf(Math.max(...greens)) * 96_000) / canvas.height;
      });
    await expect.poll(brightestHz).toBe(90_000);
    await button(dialog, 'Zoom in').click();
    for (const key of ['ArrowRight', 'ArrowRight']) await dialog.getByRole('application').press(key);
    await expect(dialog).toContainText('1 s to 2 s');
    await expect.poll(brightestHz).toBe(30_000);
    expect(
      await dialog.getByRole('application').evaluate((area) => area.scrollHeight - area.clientHeight),
    ).toBe(0);
    await screen(page, 'preview-audio');
    await page.evaluate(() => {
      AudioBufferSourceNode.prototype.start = function () {
        document.body.dataset.played = `${this.buffer.sampleRate}`;
      };
    });
    await button(dialog, 'Play').click();
    await expect(page.locator('body')).toHaveAttribute('data-played', '19200');
    await button(dialog, 'Close').click();
    await row(page, 'pup.wav').click();
    await expect(side).toContainText('WAV · 2 channels · 192 kHz');
    await expect(side).toContainText('strongest at 90 kHz');
  });

  await test.step('MATLAB and NWB variables open to their values', async () => {
    await row(page, 'abr.mat').click();
    await expect(variable(side, 'dates')).toContainText('20170315');
    await enlarge();
    for (const label of ['bats', 'allCONFI', 'allCONFI(2)', 'allCONFI(2).confidences'])
      await variable(dialog, label).click();
    await expect(variable(dialog, 'bats{2}')).toContainText('Müller');
    await expect(dialog.locator('td')).toHaveText(['0.125', '0.95', '3', 'NaN', '0.5', '4']);
    await close('preview-matlab');
    await row(page, 'v73.mat').click();
    await expect(variable(side, 'levels')).toContainText('2 × 3 double1, 2, 3; 4, 5, 6');
    await row(page, 'session.nwb').click();
    await expect(side).toContainText('NWB 2.6.0');
    await variable(side, '/trials').click();
    await expect(side.locator('.data-grid td')).toHaveText(['1', '0.5', 'hit', '2', '1.5', 'miss']);
    await screen(page, 'preview-nwb');
  });

  await test.step('NIfTI shows three slices and the value where they meet', async () => {
    await row(page, 'bold.nii.gz').click();
    await expect(side).toContainText('4249 at voxel 9, 12, 8');
    await enlarge();
    await expect(dialog.locator('canvas')).toHaveCount(3);
    await dialog.getByRole('slider', { name: 'Axial slice' }).press('ArrowRight');
    await dialog.getByRole('slider', { name: 'Volume' }).press('ArrowRight');
    await expect(dialog).toContainText('14749 at voxel 9, 12, 9');
    await close('preview-nifti');
  });

  await test.step('Markdown that would take hours gives way to its source, and holds nothing up', async () => {
    await row(page, 'tangled.md').click();
    await enlarge();
    await expect(dialog).toContainText('This Markdown takes more than 5 seconds to lay out');
    await expect(dialog.locator('.source-code')).toContainText('_a _a');
    await close('preview-tangled');
  });

  await test.step('code is highlighted, and a damaged file gets its facts', async () => {
    for (const [path, [, comment]] of Object.entries(SOURCES)) {
      await row(page, path).click();
      await expect(side.locator('.hljs-comment')).toHaveText(comment);
    }
    await row(page, 'ids.json').click();
    await expect(side.locator('.hljs-number')).toHaveText('12345678901234567890');
    await screen(page, 'preview-code');
    await row(page, 'figure.png').click();
    await expect(side).toContainText('PNG image · 120 × 80 pixels');
    await enlarge();
    await expect(dialog).toContainText('120 × 80 pixels');
    await close('preview-image');
    await row(page, 'cut.nii.gz').click();
    await expect(side).toContainText('cut.nii.gz seems to be damaged');
    await expect(side).toContainText('1f 8b 08');
    await screen(page, 'preview-damaged');
  });
});
