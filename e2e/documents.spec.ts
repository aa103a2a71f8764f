import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import fc from 'fast-check';
import { gitClone, makeDataset } from './support/datasets';
import {
  ctElements,
  dicomFile,
  drawingFile,
  NOTEBOOK,
  notebookFile,
  pdfFile,
  reportFile,
} from './support/documents';
import { button, inspector, row, screen } from './support/page';
import { makePlain } from './support/ria';
import { git } from './support/tools';
import { expect, test } from './support/window';

const figure = (width, url) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="20"><image href="${url}/in-figure"/><rect width="9" height="9"/></svg>`;

test('reports, PDFs, notebooks and DICOM are shown, and nothing runs or reaches a server', async ({
  launch,
}) => {
  let connections = 0;
  const server = createServer((_, response) => response.end()).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const source = await makeDataset({
    'sub-01.html': reportFile(url),
    'report.css': '.report nav { margin-top: 3px }',
    'sub-01/figures/dseg.svg': figure(50, url),
    'sub-01/figures/bold.svg': figure(60, url),
    'paper.pdf': pdfFile(
      Array.from({ length: 12 }, (_, at) => `Sheet ${at + 1}`),
      {
        catalog: `/OpenAction<</S/JavaScript/JS(app.launchURL\\("${url}/pdf"\\))>>`,
      },
    ),
    'scan.pdf': pdfFile(['Scanned'], {
      resources: '/XObject<</I 4 0 R/H 5 0 R>>',
      drawing: '/I Do /H Do',
      objects: [
        '<</Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray/Filter/JPXDecode/Length 2>>\nstream\nxx\nendstream',
        '<</Subtype/Image/Width 50000/Height 50000/ImageMask true/Length 2>>\nstream\nxx\nendstream',
      ],
    }),
    'torn.pdf': '%PDF-1.7\nand nothing else',
    'far.ipynb': JSON.stringify(notebookFile(url)),
    'far.svg': drawingFile(url),
    'fit.ipynb': JSON.stringify(NOTEBOOK),
    IM0001: dicomFile(ctElements()),
    IM0002: dicomFile(ctElements([0x7fe00010, 'OB', [Buffer.alloc(0), Buffer.from('packed')]]), '.4.90'),
  });
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'get', '-q', '--exclude=*bold.svg');
  const { page } = await launch(dataset);
  const side = inspector(page);
  const dialog = page.getByRole('dialog');
  const enlarge = async (path) => {
    await row(page, path).click();
    await expect(side.getByRole('heading', { name: path })).toBeVisible();
    await button(side, 'Show full size').click();
  };
  const close = async (name) => {
    await screen(page, name);
    await button(dialog, 'Close').click();
  };
  const coloursOf = (canvas, x, y) =>
    canvas.evaluate(
      (element: HTMLCanvasElement, [across, down]) => [
        ...element.getContext('2d').getImageData(across * element.width, down * element.height, 1, 1).data,
      ],
      [x, y],
    );

  await test.step('a report has its own styles and figures, and gets those that are not here', async () => {
    await row(page, 'sub-01.html').click();
    await expect(side).toContainText('1 of 3 figures is not here');
    await expect(
      side.frameLocator('iframe').getByText('This figure is not here: sub-01/figures/bold.svg'),
    ).toBeVisible();
    await screen(page, 'preview-report-inspector');
    await button(side, 'Get it').click();
    await expect(side).not.toContainText('is not here');
    await button(side, 'Show full size').click();
    const report = dialog.frameLocator('iframe');
    await expect(report.getByRole('heading', { name: 'Summary' })).toHaveCSS('color', 'rgb(1, 2, 3)');
    await expect(report.locator('h2')).toHaveCSS('letter-spacing', '2px');
    await expect(report.locator('nav')).toHaveCSS('margin-top', '3px');
    await expect(report.locator('img')).toHaveCount(3);
    for (const [at, width] of [50, 60, 30].entries())
      await expect(report.locator('img').nth(at)).toHaveJSProperty('naturalWidth', width);
    await expect(report.getByText(`Not loaded: ${url}/logo.png`)).toBeVisible();
    await expect(dialog).toContainText('Left out: 2 scripts');
    await screen(page, 'preview-report');
    await report.getByRole('link', { name: 'Site' }).hover();
    for (const text of ['Menu', 'Send']) await report.getByText(text).click();
    await report.getByRole('link', { name: 'About' }).click();
    await expect(report.getByRole('heading', { name: 'About' })).toBeInViewport();
    await page.keyboard.press('Escape');
    await expect(dialog).toBeHidden();
    await button(side, 'Show as written').click();
    await expect(side.locator('.source-code')).toContainText('<!DOCTYPE html>');
  });

  await test.step('a PDF is drawn page by page, with its text', async () => {
    await enlarge('paper.pdf');
    await expect(dialog.locator('.pdf-text').first()).toHaveText('Sheet 1');
    expect(await coloursOf(dialog.locator('canvas').first(), 0.5, 0.9)).toEqual([255, 0, 0, 255]);
    await expect(dialog).toContainText('of 12');
    await expect(dialog.getByText('Sheet 11')).toHaveCount(0);
    await dialog.getByRole('spinbutton').fill('11');
    await expect(dialog.getByText('Sheet 11')).toBeInViewport();
    await close('preview-pdf');
    await row(page, 'scan.pdf').click();
    await expect(side).toContainText('An image on this page is not shown');
    await expect(side).toContainText('An image of more than 100 megapixels is not shown');
    await row(page, 'torn.pdf').click();
    await expect(side).toContainText('This PDF seems to be damaged');
  });

  await test.step('a notebook has prose, formulas, code, outputs, figures and errors', async () => {
    await enlarge('fit.ipynb');
    await expect(dialog.getByRole('heading', { name: 'Thresholds' })).toBeVisible();
    await expect(dialog.locator('math msub')).toHaveText('f0');
    await expect(dialog.locator('sup')).toHaveText('-3');
    await expect(dialog.locator('.hljs-keyword')).toHaveText('import');
    await expect(dialog.locator('.notebook img')).toHaveCount(2);
    await expect(dialog.locator('td')).toHaveText(['birch', '30']);
    await expect(dialog.locator('[data-kind=error]')).toContainText("KeyError no 'ash'");
    await close('preview-notebook');
  });

  await test.step("a notebook's outputs and a drawing are shown without what they ask for", async () => {
    await row(page, 'far.ipynb').click();
    for (const text of ['In Markdown', 'In HTML', 'In place of a script'])
      await expect(side).toContainText(text);
    await expect(side.getByRole('img', { name: 'The figure that this cell drew' })).toHaveJSProperty(
      'naturalWidth',
      70,
    );
    await row(page, 'far.svg').click();
    await expect(side.getByRole('heading', { name: 'far.svg' })).toBeVisible();
    await expect(side.locator('.preview img')).toHaveJSProperty('naturalWidth', 70);
  });

  await test.step('DICOM has its frames, window and header, and names a compression', async () => {
    await enlarge('IM0001');
    await expect(dialog).toContainText('400 at column 1, row 1');
    await expect(dialog).toContainText('the stored 700 × 2 − 1000');
    await expect.poll(() => coloursOf(dialog.locator('canvas'), 0, 0.5)).toEqual([128, 128, 128, 255]);
    await dialog.getByRole('slider', { name: 'Level' }).fill('-500');
    await expect.poll(() => coloursOf(dialog.locator('canvas'), 0, 0.5)).toEqual([255, 255, 255, 255]);
    await dialog.getByRole('slider', { name: 'Frame' }).press('ArrowRight');
    await expect(dialog).toContainText('140 at column 1, row 1');
    await dialog.getByLabel('Filter the header').fill('PatientsName');
    await expect(dialog.locator('td')).toHaveText(["Patient's Name", 'Bat^Birch', '(0010,0010)', 'PN']);
    await close('preview-dicom');
    await row(page, 'IM0002').click();
    await expect(side).toContainText('compressed with JPEG 2000');
    await expect(side).toContainText('Cochlea');
    await expect(button(side, 'Edit')).toHaveCount(0);
    await screen(page, 'preview-dicom-compressed');
  });

  expect(await page.title()).not.toBe('ran');
  // Connections are taken in order, so any earlier one has been counted when this one is answered.
  await fetch(url);
  expect(connections).toBe(1);
  server.closeAllConnections();
  server.close();
});

test('a PDF with any bytes changed or cut off is drawn, or says why not', { tag: ['@slow'] }, async ({
  launch,
}) => {
  const whole = Buffer.from(pdfFile(['One', 'Two']));
  const place = fc.noBias(fc.nat(whole.length - 1));
  const harm = fc.tuple(
    fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 12 }),
    fc.option(place, { freq: 2 }),
  );
  const files = fc.sample(harm, { seed: 16, numRuns: 12 }).map(([changes, end], at) => {
    const bytes = Buffer.from(whole);
    for (const [offset, byte] of changes) bytes[offset] = byte;
    return [`${at}.pdf`, bytes.subarray(0, end || undefined)] as const;
  });
  const { page } = await launch(await makePlain(Object.fromEntries(files)));
  const side = inspector(page);
  for (const [path] of files) {
    await row(page, path).click();
    await expect(side.getByRole('heading', { name: path, exact: true })).toBeVisible();
    const pages = side.getByRole('region', { name: `Pages of ${path}` }).locator('canvas');
    await expect(
      pages.or(side.getByText(/This PDF seems to be damaged|cannot preview this PDF/)).first(),
    ).toBeVisible();
  }
});
