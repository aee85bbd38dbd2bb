// What a process loads before it has done anything. The studio and set-up are to be loaded only when they are used.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { createSite, MAIN } from './support/site.ts';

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

test('a host loads Sass only if it has something to compile', async () => {
  const { themeDir, dataDir } = createSite();
  const script = `
    import { createRequire } from 'node:module';
    import fastify from 'fastify';
    import themeScss from 'theme-scss';
    const options = ${JSON.stringify({ themeDir, dataDir, pairs: [MAIN] })};
    const app = await fastify().register(themeScss, { ...options, authorize: () => false });
    await app.ready();
    await app.themeScss.compile();
    console.log(Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('sass-embedded')));
    await app.close();`;
  const loadsSass = async () =>
    (await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd: SRC })).stdout.trim();
  expect([await loadsSass(), await loadsSass()]).toEqual(['true', 'false']);
});
