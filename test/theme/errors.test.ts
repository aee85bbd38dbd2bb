import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isCode } from '../../src/shared/messages.ts';
import { ADMIN, countRuns, createSite, MAIN, page, SIMPLE } from '../support/site.ts';

const BROKEN = 'a {\n  color: $brand;\n}\n';

test('a broken partial keeps CSS and version; admins see where, also after a restart; visitors see nothing', async () => {
  const site = createSite();
  const first = await site.built();
  const url = first.styleUrl(MAIN.cssPath);
  site.write('scss/_part.scss', BROKEN);
  expect(await first.compile()).toMatchObject([{ outcome: 'failed', state: 'failed', url }]);
  await first.close();

  const app = await site.host();
  const state = await app.inject({ url: '/admin/scss/api/state', headers: ADMIN });
  expect(state.json().pairs[0].error).toEqual({
    code: 'SASS_ERROR',
    message: 'Undefined variable.',
    file: 'scss/_part.scss',
    line: 2,
    column: 10,
    frame: '  1 | a {\n> 2 |   color: $brand;\n    |          ^\n  3 | }',
  });
  expect(state.body).not.toContain(site.dir);
  expect((await app.inject('/')).body).toBe(page(app.themeScss.linkTags()));
  expect([site.read(), (await app.inject(url)).body]).toEqual(['a{color:red}\n', 'a{color:red}\n']);
});

test.each([
  ['an ambiguous import', { 'scss/part.scss': '' }, 'scss/_part.scss, scss/part.scss'],
  ['a module loop', { 'scss/_part.scss': '@use "main";' }, 'Module loop'],
  [
    'an error in a package',
    { 'scss/_part.scss': '@use "kit";', '../node_modules/kit/_index.scss': '@error "no";' },
    '"no"',
  ],
  ['a function that fails on a path', { 'scss/_part.scss': 'a { top: read() }' }, "open 'gone.json'"],
])('%s is reported with no path of the server', async (_, files, message) => {
  const site = createSite({ ...SIMPLE, ...files });
  const theme = await site.built({ functions: { 'read()': () => fs.readFileSync(site.at('gone.json'), 'utf8') } });
  const [{ error }] = await theme.status();
  expect(error).toMatchObject({ message: expect.stringContaining(message), line: 1, frame: expect.any(String) });
  expect(JSON.stringify(error)).not.toContain(site.dir.slice(1));
});

test('a failed pair is not tried again until something changes, and others still compile', async () => {
  const site = createSite({ ...SIMPLE, 'scss/_part.scss': BROKEN, 'other.scss': '' });
  const theme = await site.built({}, [MAIN, { scssPath: 'other.scss', cssPath: 'other.css' }]);
  const runs = countRuns();
  for (let check = 0; check < 10; check++) await theme.compile();
  expect(runs()).toBe(0);
  site.write('other.scss', 'b { top: 0 }');
  expect(await theme.compile()).toMatchObject([{ outcome: 'skipped', state: 'failed' }, { outcome: 'changed' }]);
  expect(runs()).toBe(1);
});

test.each([
  [
    'another file',
    { 'scss/main.scss': '@import "vars", "part";', 'scss/_vars.scss': '', 'scss/_part.scss': BROKEN },
    'scss/_vars.scss',
    '$brand: red;',
  ],
  ['the missing import', { 'scss/main.scss': '@use "later/part";' }, 'scss/later/_part.scss', 'a { color: red }'],
  ['the missing entry', {}, 'scss/main.scss', 'a { color: red }'],
  ['the missing package', { 'scss/main.scss': '@use "kit";' }, '../node_modules/kit/_index.scss', 'a { color: red }'],
  [
    'another file of a package',
    {
      'scss/main.scss': '@use "kit";',
      'node_modules/kit/_index.scss': `@import "vars";${BROKEN}`,
      'node_modules/kit/_vars.scss': '',
    },
    'node_modules/kit/_vars.scss',
    '$brand: red;',
  ],
])('writing %s ends the error', async (_, files, file, text) => {
  const site = createSite(files);
  const theme = await site.built();
  expect(await theme.status()).toMatchObject([{ state: 'failed' }]);
  site.write(file, text);
  expect(await theme.status()).toMatchObject([{ state: 'missing', error: expect.any(Object) }]);
  expect(await theme.compile()).toMatchObject([{ state: 'fresh', error: null }]);
  expect(site.read()).toBe('a{color:red}\n');
});

test('while a pair fails its CSS is still restored, and the old bytes clear the error with no bump', async () => {
  const site = createSite();
  const theme = await site.built();
  site.write('scss/_part.scss', BROKEN);
  await theme.compile();
  site.remove('css');
  expect(await theme.compile()).toMatchObject([{ state: 'failed' }]);
  expect(site.read()).toBe('a{color:red}\n');
  site.paint('red');
  expect(await theme.compile()).toMatchObject([{ outcome: 'unchanged', version: '1.0.0', error: null }]);
});

test("the theme's @warn comes first, and a library's noise is grouped and capped", async () => {
  const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
  const site = createSite({
    'scss/main.scss': '@use "kit";\n@warn "Mind the gap";',
    'node_modules/kit/_index.scss':
      lines(200, (n) => `.a${n} { color: darken(red, 1%) }`) + lines(50, (n) => `@warn "old ${n}";`),
  });
  const stderr = vi.spyOn(process.stderr, 'write');
  const console_ = vi.spyOn(console, 'error');
  onTestFinished(() => void vi.restoreAllMocks());
  const [{ state, warnings }] = await (await site.built()).status();
  expect(state).toBe('fresh');
  expect(warnings[0]).toMatchObject({ code: 'SASS_WARNING', message: 'Mind the gap', file: 'scss/main.scss', line: 2 });
  expect(warnings).toHaveLength(21);
  // 400 deprecations and 51 warnings, of which 20 are shown.
  expect(warnings.at(-1).message).toBe('431 more warnings are not shown.');
  expect([stderr.mock.calls, console_.mock.calls]).toEqual([[], []]);
});

describe('writing', () => {
  test('creates the folder, and gives the file the usual mode', async () => {
    const before = process.umask(0o022);
    onTestFinished(() => void process.umask(before));
    const site = createSite();
    await site.built({}, [{ ...MAIN, cssPath: 'a/b/c.css' }]);
    expect(fs.statSync(site.at('a/b/c.css')).mode & 0o777).toBe(0o644);
  });

  const readOnly = (site) => {
    // Root may write anywhere, so it turns into another user for a while.
    const isRoot = process.geteuid() === 0;
    // That user cannot read a clone below /root, so the texts of our errors are loaded first.
    isCode('TIMEOUT');
    for (const file of ['..', '../data', '../data/theme-scss.db']) fs.chmodSync(site.at(file), 0o777);
    fs.chmodSync(site.at('css'), 0o555);
    if (isRoot) process.seteuid(65_534);
    return () => {
      if (isRoot) process.seteuid(0);
      fs.chmodSync(site.at('css'), 0o755);
    };
  };

  const fullDisk = () => {
    const { open } = fs.promises;
    const error = Object.assign(new Error('ENOSPC: no space left on device, write'), {
      code: 'ENOSPC',
      syscall: 'write',
    });
    const spy = vi
      .spyOn(fs.promises, 'open')
      .mockImplementation(async (...args) =>
        Object.assign(await open(...args), { writeFile: () => Promise.reject(error) }),
      );
    return () => spy.mockRestore();
  };

  test.each([
    ['a read-only folder', readOnly, 'EACCES: permission denied'],
    ['a full disk', fullDisk, 'ENOSPC: no space left on device'],
  ])('to %s names path and cause, moves no version, and recovers by itself', async (_, hinder, cause) => {
    const site = createSite();
    const theme = await site.built();
    site.paint('blue');
    const allow = hinder(site);
    const [result] = await theme.compile().finally(allow);
    expect(result).toMatchObject({ outcome: 'failed', state: 'failed', version: '1.0.0' });
    expect(result.error.message).toContain(`css/main.css cannot be written (${cause}).`);
    expect([fs.readdirSync(site.at('css')), site.read()]).toEqual([['main.css'], 'a{color:red}\n']);
    expect(await theme.compile()).toMatchObject([{ outcome: 'changed', version: '1.0.1', error: null }]);
  });

  test('refuses a folder that has since become a link out of the theme', async () => {
    const site = createSite({ ...SIMPLE, '../outside/keep': '' });
    const theme = await site.built();
    site.remove('css');
    site.link('css', '../outside');
    expect(await theme.compile()).toMatchObject([{ error: { code: 'PATH_LINK_LEAVES_THEME', file: 'css/main.css' } }]);
    expect(fs.readdirSync(site.at('../outside'))).toEqual(['keep']);
  });
});

test("a package's deprecations stay listed over an edit, follow the package, and never hide the theme's own", async () => {
  const files = {
    'scss/main.scss': '@use "kit/kit";\n@use "part";',
    'node_modules/kit/_kit.scss': 'a { b: lighten(red, 1%) }',
  };
  const site = createSite({ ...files, 'scss/_part.scss': '' });
  const theme = await site.built();
  const warnedOf = async () => [...new Set((await theme.compile())[0].warnings.map(({ file }) => file))];
  site.paint('darken(red, 1%)');
  expect(await warnedOf()).toEqual(['scss/_part.scss', 'node_modules/kit/_kit.scss']);
  site.write('node_modules/kit/_kit.scss', 'a { b: c }');
  expect(await warnedOf()).toEqual(['scss/_part.scss']);
});
