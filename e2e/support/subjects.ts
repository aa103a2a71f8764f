export const chip = (page, group, value) =>
  page
    .getByRole('group', { name: group, exact: true })
    .getByRole('button', { name: new RegExp(`^${value} `) });

/** In ds000030's Subjects: SCHZ, under 40, T1w and rest. */
export async function chooseYoungPatients(page) {
  await page.getByLabel('Filter by a column').selectOption('diagnosis');
  await chip(page, 'diagnosis', 'SCHZ').click();
  await page.getByLabel('Filter by a column').selectOption('age');
  await page.getByLabel('Value of age').fill('40');
  await chip(page, 'Tasks', 'rest').click();
  for (const kind of ['T1w', 'bold']) await chip(page, 'Kinds of file', kind).click();
}
