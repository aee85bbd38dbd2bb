import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { cli, modulesLoadedBy, startNode } from '../support/cli.ts';
import { component, createSources } from '../support/components.ts';
import { PROJECT } from '../support/site.ts';

const SETS = `export default {
  site: { sourceDir: 'components', outputDir: 'out/site' },
  admin: { sourceDir: 'admin', outputDir: 'out/admin', styles: 'nesting', scripts: 'vite', decorateAs: 'parts' },
};`;
const FILES = {
  '../components.config.mjs': SETS,
  'A.ice.html': component('<p>${props.a}</p>', '<style>a { b: 1 + 1 }</style><script>import "./b.js";</script>'),
  'b.js': 'console.log(1)',
  '../admin/B.ice.html': component('<p></p>', '<style>a { b: c }</style>'),
};

test('it builds one set or all, each in its own way', async () => {
  const site = createSources(FILES);
  const run = (...args) => cli(['components', ...args], { cwd: site.dir });
  expect(await run('--set', 'site')).toMatchObject({ status: 0, stdout: 'built  site: A\n', stderr: '' });
  expect(site.exists('../out/admin')).toBe(false);
  expect(await run()).toMatchObject({ status: 0, stdout: 'fresh  site: A\nbuilt  admin: B\n' });
  expect(site.read('../out/admin/B.ice.css')).toBe('[data-icecube="B"]{a{b:c}}\n');
});

test('in production the cache renders elsewhere, without its sources, Sass or esbuild', async () => {
  const site = createSources(FILES);
  await cli(['components'], { cwd: site.dir });
  const server = createSources({});
  fs.cpSync(site.at('../out/site'), server.at('../moved'), { recursive: true });
  site.remove('.');
  const code = `import { createComponents } from ${JSON.stringify(path.join(PROJECT, 'dist/components.js'))};
    const components = await createComponents({ sourceDir: 'gone', outputDir: 'moved' });
    console.log(components.styles() + components.script() + await components.render('A', { a: 'Hello' }));`;
  const [args, options] = [['--input-type=module', '-e', code], { cwd: server.dir, env: { NODE_ENV: 'production' } }];
  expect((await startNode(args, options).ended).stdout).toMatch(/a\{b:2\}.*A\.ice\.js\?h=.*>Hello<\/p>/s);
  const loaded = await modulesLoadedBy(args, options);
  expect(loaded).toContain('htmlparser2');
  expect(loaded.filter((name) => /sass|esbuild|acorn|^postcss$|^fastify$/.test(name))).toEqual([]);
});

test('the main plugin loads nothing of the components', async () => {
  const { stderr } = await startNode([path.join(PROJECT, 'dist/index.js')], { env: { NODE_DEBUG: 'esm' } }).ended;
  expect([stderr.includes('dist/hosts/fastify/plugin.js'), stderr.includes('dist/components')]).toEqual([true, false]);
});

test('every error is printed with its line, and the exit code is 1', async () => {
  const site = createSources({ ...FILES, 'C.ice.html': '\n<b>', 'D.ice.html': component('', '<style>a {</style>') });
  const { status, stdout, stderr } = await cli(['components'], { cwd: site.dir });
  expect([status, stdout]).toEqual([1, 'built  admin: B\n']);
  expect(stderr.match(/^site: \S+/gm).sort()).toEqual(['site: C.ice.html:2:1:', 'site: D.ice.html:5:11:']);
});

test.each([
  [['--set', 'nope'], SETS, 'There is no set "nope". Use one of: site, admin.'],
  [['--config', 'other.js'], SETS, 'other.js cannot be used (ENOENT: no such file or directory). It should export'],
  [[], SETS.replace('out/admin', 'out/site'), 'two sets have the same outputDir'],
  [[], SETS.replace("'nesting'", "'less'"), 'admin.styles: Use one of: scss, nesting.'],
  [[], "export default { sourceDir: 'components', outputDir: 'out' }", 'It should export sets by name'],
])('wrong usage exits with 2: %j', async (args, sets, message) => {
  const site = createSources({ ...FILES, '../components.config.mjs': sets });
  const result = await cli(['components', ...args], { cwd: site.dir });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
