import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { startNode } from '../support/cli.ts';
import { createSite, MAIN, PROJECT } from '../support/site.ts';

function runScript(script, cwd, flags = []) {
  return startNode([...flags, '--input-type=module', '-e', script], { cwd }).ended;
}

test('no statement or connection of better-sqlite3 is ever left to the garbage collector', async () => {
  const { themeDir, dataDir } = createSite();
  const script = `
    import fs from 'node:fs';
    import { setImmediate } from 'node:timers/promises';
    import Sqlite from 'better-sqlite3';
    import { cppdb } from 'better-sqlite3/lib/util.js';
    import { createThemeScss } from 'theme-scss';

    // Every statement comes from here, also those of pragma() and transaction().
    const native = Object.getPrototypeOf((globalThis.probe = new Sqlite(':memory:'))[cppdb]);
    const [{ prepare }, made] = [native, []];
    native.prepare = function (...args) {
      const statement = prepare.apply(this, args);
      made.push(new WeakRef(statement), new WeakRef(this));
      return statement;
    };
    const options = ${JSON.stringify({ themeDir, dataDir, pairs: [MAIN] })};
    let theme = await createThemeScss(options);
    await theme.compile();
    fs.rmSync(options.dataDir, { recursive: true });
    await theme.compile();
    await theme.close();
    theme = undefined;
    await setImmediate();
    gc();
    console.log(made.length > 0, made.filter((reference) => !reference.deref()).length);`;
  expect(await runScript(script, PROJECT, ['--expose-gc'])).toMatchObject({ stdout: 'true 0\n', status: 0 });
});

test.each([
  ['is not built', undefined, 'NATIVE_MODULE_MISSING'],
  ['cannot be loaded by this Node', 'A binary for another machine.', 'NATIVE_MODULE_MISMATCH'],
])('a better-sqlite3 that %s is explained, and the host serves the CSS on disk', async (_, binary, code) => {
  const site = createSite({ [MAIN.cssPath]: 'a{}' });
  for (const name of [
    'dist',
    'locales',
    'package.json',
    'node_modules/better-sqlite3/lib',
    'node_modules/better-sqlite3/package.json',
  ])
    fs.cpSync(path.join(PROJECT, name), site.at(`../app/${name}`), { recursive: true });
  if (binary) site.write('../app/node_modules/better-sqlite3/build/Release/better_sqlite3.node', binary);
  site.linkPackages();
  const script = `
    import fastify from 'fastify';
    import themeScss from 'theme-scss';
    const options = ${JSON.stringify({ themeDir: site.themeDir, dataDir: site.dataDir, pairs: [MAIN] })};
    const app = await fastify().register(themeScss, { ...options, authorize: () => true });
    const css = (await app.inject(app.themeScss.styleUrl('${MAIN.cssPath}'))).body;
    const { code, message } = await app.themeScss.status().catch((error) => error);
    console.log(JSON.stringify({ css, code, message }));
    await app.close();`;
  const { stdout, stderr } = await runScript(script, site.at('../app'));
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    css: 'a{}',
    code,
    message: expect.stringContaining('npm rebuild better-sqlite3'),
  });
  expect(stdout).not.toContain(site.dir);
});
