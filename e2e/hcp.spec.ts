import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { addSubdataset, makeDataset, recordSubdataset } from './support/datasets';
import { serveFiles } from './support/http';
import { button, expectJob, row, rowAction, runCommand, screen } from './support/page';
import { addUrlFiles, initDataladRemote } from './support/remotes';
import { S3_KEYS, startS3 } from './support/s3';
import { scratch } from './support/sandbox';
import { datalad, git } from './support/tools';
import { expect, test } from './support/window';

const SUBJECT = 'HCP1200/100206';
const SCANS = { 'T1w.txt': 'a structural scan', 'T2w.txt': 'another contrast' };

/** As the HCP publishes it: the top on a web server, its subdatasets only in a RIA store, and content only on S3. */
async function publish(s3, site, siteUrl) {
  const top = await makeDataset({ 'README.md': '# Human Connectome Project\n' }, join(scratch(), 'hcp'));
  const subject = await addSubdataset(top, SUBJECT, { 'README.md': '# One subject\n' });
  const scans = await addSubdataset(subject, 'T1w');
  await initDataladRemote(scans);
  const onS3 = Object.entries(SCANS).map(([name, content]) => [
    name,
    [content, s3.put('hcp-openaccess', `HCP_1200/100206/${name}`, content)],
  ]);
  await addUrlFiles(scans, Object.fromEntries(onS3));
  s3.put('hcp-openaccess', 'HCP_1200/100206/T1w.txt', 'a later version');
  await recordSubdataset(subject, 'T1w');
  const candidate = ['datalad.get.subdataset-source-candidate-100store', `ria+${siteUrl}/store#{id}`];
  await git(top, 'config', '-f', '.datalad/config', ...candidate);
  await git(top, 'add', '.datalad/config');
  await recordSubdataset(top, SUBJECT);
  const options = ['-r', '--new-store-ok', '--post-update-hook', '--storage-sibling=off'];
  await datalad(subject, 'create-sibling-ria', '-s', 'store', ...options, `ria+file://${site}/store`);
  for (const part of [scans, subject]) await git(part, 'push', '-q', 'store', 'main', 'git-annex');
  await git(site, 'clone', '-q', '--bare', top, 'hcp.git');
  await git(join(site, 'hcp.git'), 'update-server-info');
  renameSync(top, `${top}-gone`);
}

test('the HCP story: clone, reach a file two subdatasets down, enter the S3 keys once, and get a second file unasked', {
  tag: ['@datalad'],
}, async ({ launch }) => {
  const [site, folder] = [scratch(), scratch()];
  const [s3, web] = await Promise.all([startS3(), serveFiles(site)]);
  try {
    await publish(s3, site, web.url);
    const { page } = await launch(undefined, { env: { AWS_ENDPOINT_URL_S3: s3.url } });
    await button(page, /^Clone/).click();
    await page.getByLabel('Source').fill(`${web.url}/hcp.git`);
    await page.getByLabel('Into folder').fill(folder);
    await button(page.getByRole('dialog'), 'Clone').click();

    await row(page, 'HCP1200').dblclick();
    for (const path of [SUBJECT, `${SUBJECT}/T1w`]) {
      await rowAction(page, path, 'Install');
      await expectJob(page, `Install ${path.split('/').at(-1)}`);
      await expect(row(page, path)).not.toContainText('not installed');
      await row(page, path).dblclick();
    }
    await rowAction(page, `${SUBJECT}/T1w/T1w.txt`, 'Get');
    const dialog = page.getByRole('dialog', { name: 'Log in to hcp-s3' });
    await expect(dialog).toContainText(s3.url);
    await screen(page, 'login-s3');
    await dialog.getByLabel('Access key ID').fill(S3_KEYS.keyId);
    await dialog.getByLabel('Secret access key').fill(S3_KEYS.secret);
    // A developer's machine has a keyring, which a test must leave alone.
    const remember = dialog.getByLabel('Remember in the system keyring');
    if (await remember.isVisible()) await remember.uncheck();
    else await expect(dialog).toContainText('in memory only');
    await page.keyboard.press('Enter');
    await expectJob(page, 'Get T1w.txt');

    // Nobody answers a second dialog, so this ends only if there is none.
    await rowAction(page, `${SUBJECT}/T1w/T2w.txt`, 'Get');
    await expectJob(page, 'Get T2w.txt');
    for (const [name, content] of Object.entries(SCANS))
      expect(readFileSync(join(folder, 'hcp', SUBJECT, 'T1w', name), 'utf8')).toBe(content);
    expect(s3.requests.map(({ refusal }) => refusal)).toEqual([undefined, undefined]);
    expect(await datalad(join(folder, 'hcp'), 'status', '-r')).toContain('working tree clean');

    await runCommand(page, 'Logins…');
    await expect(page.getByRole('dialog', { name: 'Logins' })).toContainText('S3 keys · …7Q4Z');
  } finally {
    await Promise.all([s3.stop(), web.stop()]);
  }
});
