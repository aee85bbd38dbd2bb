import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BodyRewriter } from '../src/http/pages/body-rewriter.ts';
import { PageCache } from '../src/http/pages/page-cache.ts';
import { resolveOptions } from '../src/site/config/options.ts';
import { pairsSchema } from '../src/site/config/pair.ts';

const RUNS = { seed: 20_261_221, numRuns: 500 };
const joined = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 10 }).map((list) => list.join(''));

test('a path that is accepted stays inside the theme on any system, and is its own normal form', () => {
  const typed = joined('a', 'é', '.', '..', '/', '/', '\\', ' ', 'C:', '%2e', '\0', '\uD800').map(
    (start) => `${start}x.css`,
  );
  let accepted = 0;
  fc.assert(
    fc.property(typed, (cssPath) => {
      const [pair] = pairsSchema.safeParse([{ scssPath: 'a.scss', cssPath }]).data ?? [];
      if (!pair) return;
      accepted++;
      expect(path.posix.resolve('/theme', pair.cssPath)).toBe(`/theme/${pair.cssPath}`);
      expect(path.win32.resolve('D:\\theme', pair.cssPath)).toMatch(/^D:\\theme\\/);
      expect(pairsSchema.parse([pair])).toEqual([pair]);
      expect(() => encodeURI(pair.cssPath)).not.toThrow();
    }),
    RUNS,
  );
  expect(accepted).toBeGreaterThan(50);
});

test('pairs come out of the environment as they went in, in either notation and however they are wrapped', () => {
  const pairs = fc
    .uniqueArray(fc.tuple(fc.stringMatching(/^[a-zé#(][a-z %/]{0,5}[a-z]$/), fc.constantFrom('frontend', 'admin')), {
      minLength: 1,
      selector: ([name]) => name,
    })
    .filter((list) => list.every(([name]) => !/ \/|\/[ /]/.test(name)))
    .map((list) =>
      list.map(([name, context]) => ({ scssPath: `${name}.scss`, cssPath: `${name}.css`, version: '1.0.0', context })),
    );
  fc.assert(
    fc.property(
      pairs,
      fc.boolean(),
      fc.constantFrom('', '"', "'"),
      fc.constantFrom('', ' ', '\r'),
      (list, json, quote, space) => {
        const text = json
          ? JSON.stringify(list)
          : list.map((pair) => `${pair.scssPath}:${pair.cssPath}:${pair.context}`).join(`,${space}`);
        expect(
          resolveOptions({ themeDir: '.' }, { TSCSSCOMPILER_PAIRS: space + quote + text + quote + space }).pairs,
        ).toEqual(list);
      },
    ),
    RUNS,
  );
});

test('any text in a variable is understood, or refused by the name of the variable', () => {
  const name = fc.constantFrom('PAIRS', 'OUTPUT_STYLE', 'WATCH', 'VARIABLES', 'TARGETS', 'LOAD_PATHS', 'TIMEOUT_MS');
  fc.assert(
    fc.property(name, fc.oneof(fc.string(), fc.json()), (suffix, text) => {
      try {
        resolveOptions({ themeDir: '.' }, { [`TSCSSCOMPILER_${suffix}`]: text });
      } catch (error) {
        expect(error).toMatchObject({
          code: 'INVALID_OPTIONS',
          message: expect.stringContaining(`TSCSSCOMPILER_${suffix}`),
        });
      }
    }),
    RUNS,
  );
});

test('a page gets exactly one current link and no other change, however it is cut into chunks', () => {
  const url = '/theme/a.css?ver=2';
  const link = { url, ownUrl: url, href: url, tag: `<link rel="stylesheet" href="${url}">` };
  const view = { links: new Map([['/theme/a.css', link]]), linkedAs: new Map(), ownLinks: { find: () => undefined } };
  const page = { path: '/', host: 'site', view, wanted: [link], policies: [], stamp: {} };
  const rewriter = () => new BodyRewriter(page, new PageCache());
  const old = '<link rel="stylesheet" href="/theme/a.css?ver=1">';
  const decoys = [
    `<!-- ${old}</head> -->`,
    `<script>'${old}</head>'</script>`,
    '<link rel="stylesheet" href="/b.css">',
    '\n',
  ];
  const long = '<p>More than the scanner keeps.</p>'.repeat(40);
  const head = fc.array(fc.constantFrom(...decoys, old, '<title>a < b</title>', '<meta content="<body>">'));
  const body = fc.array(
    fc.constantFrom(...decoys, old, '<p>ü &amp; <', `<textarea>${old}</textarea>`, '<header>', long),
  );
  fc.assert(
    fc.property(head, body, fc.integer({ min: 1, max: 60 }), (inHead, inBody, size) => {
      const document = (parts) => `<html><head>${parts(inHead)}</head><body>${parts(inBody)}</body></html>`;
      const html = document((list) => list.join(' '));
      const streamed = rewriter();
      const chunks = html.match(new RegExp(`.{1,${size}}`, 'gs'));
      // A stream's end may be known with its last chunk, or only after it.
      if (size % 2 === 0) chunks.push('');
      const sent = chunks.map((chunk, at) => streamed.bytes(Buffer.from(chunk), at === chunks.length - 1));
      for (const result of [rewriter().rewrite(html), String(Buffer.concat(sent))]) {
        expect(result.split(link.tag)).toHaveLength(2);
        expect(result.replace(link.tag, '')).toBe(
          document((list) => list.map((part) => (part === old ? '' : part)).join(' ')),
        );
        expect(rewriter().rewrite(result)).toBe(result);
      }
    }),
    RUNS,
  );
});
