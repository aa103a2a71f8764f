import { readdirSync } from 'node:fs';
import { importHistory } from './support/histories';
import { button, showView } from './support/page';
import { scratch } from './support/sandbox';
import { attempt, ladingCli } from './support/tools';
import { expect, test } from './support/window';

const MARKUP = '<b id=x>]]>&';
const NAME = `${MARKUP}\ufffe$(touch ran).txt`;

test('markup in a run stays text in History, in the graph and in every export', { tag: ['@python'] }, async ({
  launch,
}) => {
  const message = `${MARKUP}\ntouch ran`;
  const record = { cmd: 'touch {outputs}', outputs: [NAME] };
  const dataset = await importHistory([{ files: { a: 'a' } }, { message, record, files: { [NAME]: '' } }]);
  const { page } = await launch(dataset);
  await showView(page, 'History');
  await expect(page.getByText(MARKUP).first()).toBeVisible();
  await expect(page.locator('#x')).toHaveCount(0);
  await showView(page, 'Provenance');
  await expect(page.getByRole('group', { name: 'Lineage graph' })).toContainText(MARKUP);
  await expect(page.locator('#x')).toHaveCount(0);

  const exported = page.evaluate(
    () =>
      new Promise((resolve) => {
        HTMLAnchorElement.prototype.click = () => {};
        URL.createObjectURL = (blob: Blob) => `${resolve(blob.text())}`;
      }),
  );
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: 'Picture (SVG)' }).click();
  const texts =
    'import sys, xml.etree.ElementTree as x; print("".join(x.fromstring(sys.stdin.buffer.read()).itertext()))';
  expect(
    await attempt('/', '/usr/bin/python3', ['-c', texts], { input: String(await exported) }),
  ).toMatchObject({
    stderr: '',
    stdout: expect.stringContaining(MARKUP),
  });

  const { entity } = (await ladingCli('lineage.prov', { dataset })).result;
  expect(Object.values(entity)).toMatchObject([{ 'prov:label': NAME }]);

  const folder = scratch();
  await attempt(folder, 'sh', [], { input: (await ladingCli('run.script', { dataset })).result.script });
  expect(readdirSync(folder)).toEqual([NAME]);
});
