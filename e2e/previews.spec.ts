import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { gitClone, makeDataset } from './support/datasets';
import { keyFor, makeWebDataset, serveCounted } from './support/far-files';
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

  await test.step('its filter finds rows beyond those shown, and it can be seen as written', async () => {
    await side.getByLabel('Filter rows').fill('call > 2995, bat = b2');
    await expect(side).toContainText('2 of 3,000 rows match');
    await expect(side.locator('tbody th')).toHaveText(['2997', '3000']);
    await screen(page, 'preview-table-filter');
    await button(side, 'Show as written').click();
    await expect(side.locator('.source-code')).toContainText('2;b1;7,5');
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

test('a file that is not here is previewed from its parts, after a click', {
  tag: ['@python', '@slow'],
}, async ({ launch }) => {
  const folder = scratch();
  await writePreviewFiles(folder, 'large', 'audio');
  writeFiles(folder, {
    'calls.csv.gz': gzipSync(`call;bat;f0\r\n${CALLS.join('')}`),
    'lost.txt': 'lost',
    'ftp.txt': 'ftp',
  });
  const server = await serveCounted(folder);
  const names = ['probe.nwb', 'rest.nii', 'pup.flac', 'calls.csv.gz', 'lost.txt', 'ftp.txt'];
  const dataset = await makeWebDataset(folder, names, server.url);
  await git(
    dataset,
    'annex',
    'registerurl',
    keyFor(folder, 'ftp.txt'),
    `ftp://127.0.0.1:${server.port}/ftp.txt`,
  );
  await git(dataset, 'annex', 'unregisterurl', keyFor(folder, 'ftp.txt'), `${server.url}/ftp.txt`);
  const { page } = await launch(dataset);
  const side = inspector(page);
  const dialog = page.getByRole('dialog');
  const offer = button(side, 'Preview without downloading');
  const stream = async (path) => {
    await row(page, path).click();
    await expect(side.getByRole('heading', { name: path })).toBeVisible();
    await offer.click();
  };

  await test.step('nothing is asked of the server before the click', async () => {
    await row(page, 'probe.nwb').click();
    await expect(offer).toBeVisible();
    await screen(page, 'preview-far-offer');
    expect(server.requests).toEqual([]);
  });

  await test.step('NWB shows its tree and values, where they came from, and that they are unverified', async () => {
    await offer.click();
    await expect(side).toContainText('Mouse 7, second insertion');
    await expect(side).toContainText(/Unverified[\d.]+ [kM]B of 6\.\d GB read from web/);
    await screen(page, 'preview-far-inspector');
    await button(side, 'Show full size').click();
    for (const path of ['/acquisition', '/acquisition/film'])
      await dialog.locator(`[data-variable="${path}"]`).click();
    await button(dialog, 'Later rows').click();
    await expect(dialog.getByLabel('From row')).toHaveValue('64');
    await screen(page, 'preview-far-values');
    await page.keyboard.press('Escape');
  });

  await test.step('a volume, a sound and a gzipped table', async () => {
    await stream('rest.nii');
    await expect(side).toContainText('96 × 96 × 60 × 3000');
    await stream('pup.flac');
    await expect(side).toContainText('Channel 2 peak -18.1 dB · strongest at 45 kHz');
    await button(side, 'Play').click();
    await expect(side.locator('.channel-playhead').first()).toBeVisible();
    await screen(page, 'preview-far-audio');
    await stream('calls.csv.gz');
    await expect(side).toContainText('The first 1,000 rows · 3 columns. Counts');
    await button(side, 'Show full size').click();
    await expect(dialog).toContainText('3,000 rows');
    await screen(page, 'preview-far-table');
    await page.keyboard.press('Escape');
    await expect(row(page, 'calls.csv.gz')).toContainText('not here');
    expect(server.sent()).toBeLessThan(20e6);
  });

  await test.step("a failure gives its source's reason, and can be tried again", async () => {
    server.options.answer = (_, response) => !!response.writeHead(404).end();
    await stream('lost.txt');
    await expect(side.getByRole('alert')).toContainText(/could not be read from web.*404/);
    await screen(page, 'preview-far-failed');
    server.options.answer = undefined;
    await button(side, 'Try again').click();
    await expect(side.getByRole('region', { name: 'Text of lost.txt' })).toContainText('lost');
  });

  await test.step('where no source gives parts, that is said in place of the button', async () => {
    await row(page, 'ftp.txt').click();
    await side.getByText('Why it needs a download').click();
    await expect(side).toContainText('web: Only git-annex can read it, and that gets only whole files.');
    await expect(offer).toBeHidden();
    await screen(page, 'preview-far-none');
  });
  await server.stop();
});
