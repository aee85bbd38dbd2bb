import fs from 'node:fs/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { outputFile, writeFiles } from '../../src/files/write.ts';
import { createSite } from '../support/site.ts';

const NEW = [outputFile('a.css', 'new')];

test.skipIf(process.platform === 'win32').each(['600', '664', '444'])('a replaced file keeps mode %s', async (mode) => {
  const site = createSite({ 'a.css': 'old' });
  await fs.chmod(site.at('a.css'), mode);
  await writeFiles(site.themeDir, NEW);
  expect(site.read('a.css')).toBe('new');
  expect(((await fs.stat(site.at('a.css'))).mode & 0o777).toString(8)).toBe(mode);
});

test.each([
  ['win32', ['EPERM', 'EBUSY', 'EACCES'], 4, 'new'],
  ['win32', Array(20).fill('EPERM'), 8, 'old'],
  ['win32', ['ENOSPC'], 1, 'old'],
  ['linux', ['EACCES'], 1, 'old'],
])('on %s, a rename that fails with %j is tried %i times', async (platform, codes, tries, content) => {
  const site = createSite({ 'a.css': 'old' });
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const rename = vi.spyOn(fs, 'rename');
  onTestFinished(() => vi.restoreAllMocks());
  for (const code of codes) rename.mockRejectedValueOnce(Object.assign(new Error(code), { code }));

  const outcome = await writeFiles(site.themeDir, NEW).catch((error) => error.code);
  expect(outcome).toBe(content === 'new' ? true : 'WRITE_FAILED');
  expect(rename).toHaveBeenCalledTimes(tries);
  expect(site.read('a.css')).toBe(content);
  expect(await fs.readdir(site.themeDir)).toEqual(['a.css']);
});
