import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { announced, button, openAdmin, pair } from './page.ts';
import { addVariables, startSite } from './site.ts';

test('each pair says why it is out of date, and can be compiled alone', async () => {
  const site = await startSite({ options: { autoCompile: false } });
  await site.write('scss/_menu.scss', '.menu { color: red; }');
  await site.write('scss/admin.scss', '.desk { color: red; }');
  const page = await openAdmin(site);
  await pair(page, 1).getByText('scss/_menu.scss changed').waitFor();

  await button(page, 'Compile only css/main.css').click();
  await announced(page, 'status', 'Compiled: 1 changed, 0 unchanged.');
  expect(await pair(page, 1).textContent()).not.toContain('scss/_menu.scss changed');
  expect(await pair(page, 2).textContent()).toMatch(/Out of date.*scss\/admin\.scss changed/);
});

test('a deleted file is told from one that was never built, and is said to be written again', async () => {
  const site = await startSite({ options: { autoCompile: false } });
  await fs.rm(path.join(site.folder, 'theme/css/main.css'));
  const page = await openAdmin(site);
  await pair(page, 1).getByText('File missing').waitFor();
  await button(page, 'Compile now').click();
  await announced(page, 'status', 'Compiled: 0 changed, 1 written again, 1 unchanged.');
  await pair(page, 1).getByText('File written again').waitFor();
});

test('a pair lists the files that it uses, with those of libraries folded away', async () => {
  const site = await startSite();
  await addVariables(site);
  const first = pair(await openAdmin(site), 1);
  await first.getByText('Files used').click();
  await first.getByText('scss/_menu.scss', { exact: true }).waitFor();
  const library = first.getByText('node_modules/kit/_index.scss', { exact: true });
  expect(await library.isVisible()).toBe(false);
  await first.getByText('From libraries (1)').click();
  await library.waitFor();
});

test('warnings of one kind are shown once, with their number', async () => {
  const site = await startSite();
  await addVariables(site);
  const first = pair(await openAdmin(site), 1);
  await first.getByText('Compiler notes (1)').click();
  expect(await first.getByText('@import rules are deprecated').textContent()).toContain('2 times');
});
