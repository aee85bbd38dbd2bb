import { expect, test, vi } from 'vitest';
import { fromPortable, toPortable } from '../../src/compiler/load/portable-url.ts';

// Node's own rules for Windows, on whichever system runs the test.
vi.mock('node:path', async (original) => ({ default: (await original()).win32 }));
vi.mock('node:url', async (original) => {
  const { fileURLToPath, pathToFileURL } = await original();
  return {
    fileURLToPath: (url) => fileURLToPath(url, { windows: true }),
    pathToFileURL: (file) => pathToFileURL(file, { windows: true }),
  };
});

const THEME = 'C:\\site\\theme';

test.each([
  ['file:///C:/site/theme/scss/a.scss', './scss/a.scss'],
  ['file:///C:/site/lib/a%20b.scss', './../lib/a b.scss'],
  ['file:///C:/site/theme/100%25%23.scss?dark#top', './100%25%23.scss?dark#top'],
  ['file:///D:/lib/a.scss', 'file:///D:/lib/a.scss'],
  ['file://server/share/a.scss', 'file://server/share/a.scss'],
  ['db:brand', 'db:brand'],
])('on Windows, %s is recorded as %s and read back', (url, portable) => {
  expect(toPortable(THEME, new URL(url))).toBe(portable);
  expect(fromPortable(THEME, portable).href).toBe(url);
});
