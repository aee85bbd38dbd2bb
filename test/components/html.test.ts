import vm from 'node:vm';
import fc from 'fast-check';
import { parseDocument } from 'htmlparser2';
import { expect, test } from 'vitest';
import { html } from '../../src/components.ts';

test.each([
  [html`<p>${'<b> & "it\'s"'}</p>`, '<p>&lt;b&gt; &amp; &quot;it&#39;s&quot;</p>'],
  [html`<p>${html`<b>${'<'}</b>`}</p>`, '<p><b>&lt;</b></p>'],
  [
    html`<ul>${['<', 0].map((item) => html`<li>${item}</li>`)}${new Set('<')}</ul>`,
    '<ul><li>&lt;</li><li>0</li>&lt;</ul>',
  ],
  [html`<p>${null}${undefined}${false}${0}</p>`, '<p>0</p>'],
  [html`<p aria-hidden="${false}" ${false} ${'hidden'}>`, '<p aria-hidden="false"  hidden>'],
  [html`<p class=${''} id=${'a b'}>`, '<p class="" id="a b">'],
  [html`<p ${'onclick=go()'} class=a-${'b c'}>`, '<p onclick&#61;go() class=a-b&#32;c>'],
  [html`<p ${html`title=${'a onclick=go()'}`}>`, '<p title="a onclick=go()">'],
  [html`<p ${html`a=${''} b="${'c d'}"`} e>`, '<p a="" b="c d" e>'],
  [html`<p>${html`a=${'b c'}`}</p>`, '<p>a=b c</p>'],
  [html`<p title="${html`<b class="x">${'&'}</b>`}">`, '<p title="<b class=&#34;x&#34;>&amp;</b>">'],
  [html`<p>${html.raw('<b>')}</p>`, '<p><b></p>'],
  [html`<p>${JSON.parse('{"parts": ["<b>"]}')}</p>`, '<p>[object Object]</p>'],
  [html`<p>C:\users</p>`, '<p>C:\\users</p>'],
])('html gives %s', (markup, text) => {
  expect(String(markup)).toBe(text);
});

test('any text stays text, between tags and in an attribute however it is quoted', () => {
  const text = fc.string({ unit: fc.constantFrom(...'<>"\'`=&/ \n\\$a;#', '</p>', '<!--', '&amp;') });
  fc.assert(
    fc.property(text, (value) => {
      const [element, ...more] = parseDocument(
        String(html`<p a="${value}" b='${value}' c=${value} d=x${value}>.${value}</p>`),
      ).children;
      expect(more).toEqual([]);
      expect(element.attribs).toEqual({ a: value, b: value, c: value, d: `x${value}` });
      expect(element.children.map(({ data }) => data)).toEqual([`.${value}`]);
    }),
    { seed: 8, numRuns: 300 },
  );
});

test('a call with a string, and a promise that nobody waits for, are refused', () => {
  expect(() => html('<b>')).toThrow('html is a template tag');
  expect(() => String(html`${Promise.reject(new Error('unheard'))}`)).toThrow('holds a promise');
});

test.each([
  [html`<p a=${''}${''} b=${'c'}${' d'} e>`, '<p a="" b="c d" e>'],
  [html`<p a=x${html`b ${'c'}`}>`, '<p a=xb&#32;c>'],
  [html`<p\ta=${''} b>`, '<p\ta="" b>'],
  [html`<${'h2'} ${'title'}="${'a'}"></${'h2'}>`, '<h2 title="a"></h2>'],
  [html`<!-- ${'2024-01-02 --'}> -->`, '<!-- 2024-01-02 -&#45;> -->'],
  [html`<script>go(${1}, ${[true]}, ${undefined})<\/script>${'<'}`, '<script>go(1, [true], null)</script>&lt;'],
  [html`<script>${html.raw('a < b')};${[html`go()`]}</script>`, '<script>a < b;go()</script>'],
  [html`<script>a = '${html`<b>${"'"}`}'</script>`, "<script>a = '\\u003cb\\u003e\\u0026#39;'</script>"],
  [html`<script type="text/template"><b>${'<'}</b></script>`, '<script type="text/template"><b>&lt;</b></script>'],
  [html`<p ${html`onclick=${html.raw('go("a")')}`}>`, '<p onclick="go(&#34;a&#34;)">'],
  [
    html`<style>a { font: ${'calc(1em + (2px)) "Open Sans"'}; background: url(${'/a@2x.png?b&c'}) }</style>`,
    '<style>a { font: calc(1em + (2px)) "Open Sans"; background: url(/a@2x.png?b&c) }</style>',
  ],
])('a value is written for its place in %s', (markup, text) => {
  expect(String(markup)).toBe(text);
});

test.each([
  ['HTML_IN_SCRIPT', () => html`<script>const a = ${'go()'}</script>`],
  ['HTML_IN_SCRIPT', () => html`<SCRIPT type="module">${html`a = ${'go()'}`}</SCRIPT>`],
  ['HTML_IN_SCRIPT', () => html`<script>/* ${1} */</script>`],
  ['HTML_IN_SCRIPT', () => html`<script>a = /${1}/</script>`],
  ['HTML_IN_SCRIPT', () => html`<script>a = "\\${''}"</script>`],
  ['HTML_IN_SCRIPT', () => html`<script>a = "${1}</script>`],
  ['HTML_IN_SCRIPT', () => html`<script>${'go()'}`],
  ['HTML_IN_SCRIPT', () => html`<svg><script>${'go()'}</script></svg>`],
  ['HTML_IN_SCRIPT', () => html`<script type="application/json">{ "a": ${'1, "b": 2'} }</script>`],
  ['HTML_IN_SCRIPT', () => html`<p onClick="${'go()'}">`],
  ['HTML_IN_SCRIPT', () => html`<p ${html`onclick=${'go()'}`}>`],
  ['HTML_IN_STYLE', () => html`<style>a { color: ${'red } b { top: 0'} }</style>`],
  ['HTML_IN_STYLE', () => html`<style>a { color: ${html`${'red; top: 0'}`} }</style>`],
  ['HTML_IN_STYLE', () => html`<style>a { color: ${'rgb(0'} }</style>`],
  ['HTML_IN_STYLE', () => html`<style>${'@import "a"'}</style>`],
  ['HTML_NAME', () => html`<p ${'onclick'}="${'go()'}">`],
  ['HTML_NAME', () => html`<p ${null}="${'a b'}">`],
  ['HTML_NAME', () => html`<${'script'}>${'go()'}</script>`],
])('%s refuses %s', (code, render) => {
  expect(render).toThrow(expect.objectContaining({ code }));
});

test('any text stays data in a script, in JSON and in an event handler', () => {
  const text = fc.string({ unit: fc.constantFrom(...'<>"\'`&/ \n\u2028\\${}a;é', '</script>', '<!--', '&quot;') });
  const run = (code) => vm.runInNewContext(code);
  fc.assert(
    fc.property(text, (value) => {
      const json = JSON.stringify(value);
      const markup = html`<script>["${value}", '${value}', \`${value}\`, ${json}, ...${[value]}]</script><script
        type="application/ld+json">["${value}", ${json}, ${{ value }}]</script><p
        onclick="['${value}', ${json}]" onblur=['${value}',${json}]></p>`;
      const [script, data, { attribs }, ...more] = parseDocument(String(markup)).children;
      expect(more).toEqual([]);
      expect(run(script.children[0].data)).toEqual(Array(5).fill(value));
      expect(JSON.parse(data.children[0].data)).toEqual([value, value, { value }]);
      expect(Object.values(attribs).flatMap(run)).toEqual(Array(4).fill(value));
    }),
    { seed: 8, numRuns: 100 },
  );
});
