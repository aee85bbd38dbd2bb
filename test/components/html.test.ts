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
