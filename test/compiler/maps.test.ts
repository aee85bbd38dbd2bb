import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { describe, expect, test } from 'vitest';
import { fileLoader } from '../../src/compiler/index.ts';
import { createSite } from '../support/site.ts';

const FILES = {
  'scss/main.scss': '@use "p%20%231/part";\n',
  'scss/p #1/_part.scss':
    '$gap: 1px !default;\n.first {\n  content: "ä";\n  background: url(x.png);\n  user-select: none;\n}\n.seventh { margin: $gap }\n',
  'scss/p #1/x.png': 'x',
};

function originOf(css, map, text) {
  const before = css.slice(0, css.indexOf(text)).replace('\uFEFF', '').split('\n');
  const { source, line } = originalPositionFor(new TraceMap(map), {
    line: before.length,
    column: before.at(-1).length,
  });
  return `${source}:${line}`;
}

describe.each(['compressed', 'expanded'])('in the %s style, line 7 of a partial maps to that line', (outputStyle) => {
  const steps = { variables: { gap: '2px' }, targets: 'safari 12', plugins: [fileLoader()] };
  test.each([
    ['plainly', {}],
    ...Object.entries(steps).map(([name, value]) => [`after ${name}`, { [name]: value }]),
    ['after all of them', steps],
  ])('%s', async (_, options) => {
    const site = createSite(FILES);
    await site.built({ outputStyle, sourceMap: 'file', ...options });
    const [css, map] = [site.read(), site.read('css/main.css.map')];
    expect(css.match(/sourceMappingURL=\S+/g)).toEqual(['sourceMappingURL=main.css.map']);
    expect(originOf(css, map, '.seventh')).toBe('../scss/p%20%231/_part.scss:7');
    expect(css).toMatch(outputStyle === 'compressed' ? /^\uFEFF\.first/ : /^@charset "UTF-8";\n\.first/);
    expect(map).not.toContain(site.dir);
  });
});

test('an inline map is in the CSS, and can carry the sources as they were written', async () => {
  const sourceMapOptions = { embedSources: true, sourceRoot: '/src' };
  const compiler = createSite(FILES).compiler({
    sourceMap: 'inline',
    sourceMapOptions,
    variables: { gap: 0 },
    targets: 'ie 11',
  });
  const { css, sourceMap } = await compiler.compileFile('scss/main.scss');
  expect(JSON.parse(Buffer.from(/base64,(\S+)/.exec(css)[1], 'base64'))).toEqual(sourceMap);
  expect(sourceMap).toMatchObject({
    sourceRoot: '/src',
    sources: ['p%20%231/_part.scss'],
    sourcesContent: [FILES['scss/p #1/_part.scss']],
  });
});

test("the map's URL can be set", async () => {
  const compiler = createSite().compiler({ sourceMap: 'file', sourceMapOptions: { url: '/maps/[file]' } });
  expect((await compiler.compileFile('scss/main.scss')).css).toContain('/*# sourceMappingURL=/maps/main.css.map */');
});

test('turning maps off removes comment and file', async () => {
  const site = createSite();
  await site.built({ sourceMap: 'file' });
  await site.built();
  expect([site.list('css'), site.read()]).toEqual([['main.css'], 'a{color:red}\n']);
});

test('targets add prefixes and leave newer syntax alone; a rule with an old hack gets them too', async () => {
  const compiler = createSite({}).compiler({ outputStyle: 'compressed', targets: 'safari 12', sourceMap: 'file' });
  const source =
    '@import url(a.css);\n.old { color: red; *zoom: 1; user-select: text }\n.new { user-select: none; inset: 0 }';
  const { css, sourceMap, warnings } = await compiler.compileString(source);
  expect(css).toContain(
    '"a.css";.old{color:red;*zoom:1;-webkit-user-select:text;user-select:text}.new{-webkit-user-select:none;user-select:none;inset:0}',
  );
  expect(originOf(css, sourceMap, '.new')).toBe('stdin.scss:3');
  expect(warnings).toEqual([]);
});
