import { expect, test } from 'vitest';
import { cli } from '../support/cli.ts';
import { createSite, SIMPLE } from '../support/site.ts';

const [EXPANDED, COMPRESSED] = ['a {\n  color: red;\n}\n', 'a{color:red}\n'];
const run = (site, args, input = '') => cli(['css', ...args], { cwd: site.themeDir, input });

test.each([
  [[], EXPANDED],
  [['-s', 'compressed'], COMPRESSED],
  [['-t=compressed'], COMPRESSED],
  [['--style=Compressed', '-'], COMPRESSED],
  [['-f', 'scss_formatter'], EXPANDED],
  [['-f=scss_formatter_compressed'], COMPRESSED],
])('%j reads standard input and writes standard output', async (args, stdout) => {
  const site = createSite({});
  expect(await run(site, args, 'a { color: red }')).toMatchObject({ status: 0, stdout, stderr: '' });
  expect(site.list('.')).toEqual([]);
});

test.each([
  ['scss_formatter_nested', EXPANDED],
  ['crunched', COMPRESSED],
])('the retired style %s maps to the nearest, with a warning', async (style, stdout) => {
  expect(await run(createSite(), ['-f', style, 'scss/main.scss'])).toMatchObject({
    status: 0,
    stdout,
    stderr: expect.stringContaining('retired'),
  });
});

test('load paths count in the order given, in either spelling', async () => {
  const site = createSite({ '../a/_x.scss': 'x{from:a}', '../b/_x.scss': 'x{from:b}', '../c/_y.scss': 'y{from:c}' });
  const { stdout } = await run(site, ['-s', 'compressed', '-i', '../b:../c', '-I', '../a'], '@use "x"; @use "y";');
  expect(stdout).toBe('x{from:b}y{from:c}\n');
});

test('a map goes beside the output, or into the CSS', async () => {
  const site = createSite();
  await run(site, ['scss/main.scss', 'out/a.css', '--sourcemap', '--embed-sources']);
  expect(site.read('out/a.css')).toBe(`${EXPANDED}\n/*# sourceMappingURL=a.css.map */\n`);
  expect(JSON.parse(site.read('out/a.css.map'))).toMatchObject({
    sources: ['../scss/_part.scss'],
    sourcesContent: [SIMPLE['scss/_part.scss']],
  });
  await run(site, ['scss/main.scss', 'out/b.css', '--embed-source-map']);
  expect([site.read('out/b.css'), site.exists('out/b.css.map')]).toEqual([expect.stringContaining('URL=data:'), false]);
});

test.each([
  [['nope.scss', 'old.css'], '', /nope.scss does not exist/],
  [['-', 'old.css'], 'a {\n b: $x }', /stdin.scss:2:5: Undefined variable/],
  [['old.css', 'old.css'], '', /also a source/],
  [['-s', 'fancy'], '', /Use expanded or compressed/],
])('%j fails on standard error, and writes nothing', async (args, input, message) => {
  const site = createSite({ 'old.css': 'a{b:c}' });
  expect(await run(site, args, input)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(site.read('old.css')).toBe('a{b:c}');
});

test.each([
  ['-v', /^\d+\.\d+\.\d+\n$/],
  ['-h', /--load_paths/],
])('%s answers', async (flag, stdout) => {
  expect(await run(createSite({}), [flag])).toMatchObject({ status: 0, stdout: expect.stringMatching(stdout) });
});

test('a stray byte in standard input leaves the rest UTF-8, with a warning that names its line', async () => {
  const input = Buffer.concat([Buffer.from('a { content: "Café" }\n'), Buffer.from('// ©', 'latin1')]);
  expect(await run(createSite({}), [], input)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('"Café"'),
    stderr: expect.stringContaining('stdin is UTF-8, but has bytes of another encoding, first in line 2.'),
  });
});
