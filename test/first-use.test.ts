// What a process loads before it has done anything. The studio and set-up are to be loaded only when they are used.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const SRC = path.join(import.meta.dirname, '../src');
const STATIC_IMPORT = /^(?:import|export) (?!type )(?:[^;']*? from )?'(\.[^']+\.ts)'/gm;

/** The line counts of `entries` and of all that they import statically, by file. */
function loadedBy(...entries) {
  const files = new Set(entries);
  const lines = new Map();
  for (const file of files) {
    const text = fs.readFileSync(path.join(SRC, file), 'utf8');
    lines.set(file, text.split('\n').length - 1);
    for (const [, specifier] of text.matchAll(STATIC_IMPORT)) files.add(path.posix.join(file, '..', specifier));
  }
  return lines;
}

test.each([
  ['a host', ['index.ts']],
  ['theme-scss status', ['cli/main.ts', 'cli/status.ts']],
])('%s loads neither the studio nor set-up', (_name, entries) => {
  const files = [...loadedBy(...entries).keys()];
  expect(files).toContain('site/publish/check.ts');
  expect(files.filter((file) => /^(studio|setup)\//.test(file))).toEqual([]);
});

test('a host loads about 17,000 lines at most', () => {
  expect([...loadedBy('index.ts').values()].reduce((sum, lines) => sum + lines)).toBeLessThan(17_500);
});
