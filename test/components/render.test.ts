import { parseDocument } from 'htmlparser2';
import { expect, test } from 'vitest';
import { html } from '../../src/components.ts';
import { component, createSources, unmarked } from '../support/components.ts';

const attributesOf = (markup) => parseDocument(String(markup)).children.find(({ attribs }) => attribs).attribs;
const server = (code) => `<script server>\nimport { html } from 'theme-scss/components';\n${code}\n</script>`;

test('the root gets a unique id, its name with its folders, and its props', async () => {
  const components = await createSources({
    'forms/Input.ice.html': component('\n<!-- a -->\n<input name="${props.name}" data-for="${context.id}">\n'),
    'Own.ice.html': component('<p id="mine"></p>'),
  }).open();
  const props = { name: '"></script>', list: [1, null] };
  const [first, second] = (await Promise.all([1, 2].map(() => components.render('forms/Input', props)))).map(
    attributesOf,
  );
  expect(first).toEqual({
    id: first['data-for'],
    'data-for': expect.stringMatching(/^ice-\w{16}$/),
    'data-icecube': 'forms/Input',
    'data-props': JSON.stringify(props),
    name: props.name,
  });
  expect(second.id).not.toBe(first.id);
  expect(String(await components.render('Own'))).toBe('<p data-icecube="Own" data-props="{}" id="mine"></p>');
});

test('private props, markup and what the function adds to its props stay on the server', async () => {
  const components = await createSources({
    'Card.ice.html': server(`export const privateProps = ['user'];
      export default (props) => { props.key = 'secret'; return html\`<div>\${props.user.name}\${props.body}</div>\`; };`),
  }).open();
  const user = { name: 'Guest', hash: 'secret' };
  const card = await components.render('Card', { user: Object.assign(user, { user }), body: html`<hr>`, wide: true });
  expect([unmarked(card), attributesOf(card)['data-props']]).toEqual(['<div>Guest<hr></div>', '{"wide":true}']);
});

test.each(['<tr><td>a<td>b</tr>', '<svg><path/><path/></svg>', '<button><output>1</output> more</button>'])(
  '%s is one root',
  async (markup) => {
    const components = await createSources({ 'A.ice.html': component(markup) }).open();
    expect(unmarked(await components.render('A'))).toBe(markup);
  },
);

test('components nest, also in lists and in themselves', async () => {
  const components = await createSources({
    'Tree.ice.html': component("<ul>${props.items.map((item) => context.render('Leaf', { item }))}</ul>"),
    'Leaf.ice.html': component(
      "<li>${Array.isArray(props.item) ? context.render('Tree', { items: props.item }) : props.item}</li>",
    ),
  }).open();
  const tree = await components.render('Tree', { items: ['<', ['b']] });
  expect(unmarked(tree)).toBe('<ul><li>&lt;</li><li><ul><li>b</li></ul></li></ul>');
  expect(new Set(String(tree).match(/id="ice-\w+"/g)).size).toBe(5);
});

test('a server script imports as if it stood in its own file', async () => {
  const site = createSources({
    'deep/A.ice.html': server(`import { basename } from 'node:path';
      import near from './near.mjs';
      import kit from 'kit';
      export default async () => html\`<p>\${near} \${kit} \${(await import('../' + 'far.mjs')).default} \${basename(import.meta.url)} \${basename(import.meta.resolve('kit'))}</p>\`;`),
    'deep/near.mjs': 'export default "near"',
    'far.mjs': 'export default "far"',
    'node_modules/kit/package.json': '{ "type": "module", "exports": { "import": "./kit.js" } }',
    'node_modules/kit/kit.js': 'export default "kit"',
  });
  expect(unmarked(await (await site.open()).render('deep/A'))).toBe('<p>near kit far A.ice.html kit.js</p>');
});

test.each([
  ['two roots', component('<p></p><p></p>'), 'COMPONENT_ROOT', 3],
  ['a root that HTML closes early', component('<p><div></div></p>'), 'COMPONENT_ROOT', 3],
  ['text beside the root', component('<p></p> and'), 'COMPONENT_ROOT', 3],
  ['no root', component(''), 'COMPONENT_ROOT', 3],
  ["another component's root", component("${context.render('B')}"), 'COMPONENT_ROOT', 3],
  ['a plain string', server("\nexport default () => '<p></p>';"), 'COMPONENT_NOT_HTML', 4],
  ['a throw', server('export default (props) => {\n\n  return props.a.b;\n};'), 'COMPONENT_THREW', 5],
  ['a throw at the top', server('export default () => 1;\nnull.a;'), 'COMPONENT_THREW', 4],
  ['a default export that is no function', server('export default 1;'), 'COMPONENT_EXPORTS', 3],
  [
    'a computed import that is missing',
    server("export default () => import('./' + 'secret'.length);"),
    'COMPONENT_THREW',
    3,
  ],
  ['an unknown child', component("<p>\n${context.render('Nope')}</p>"), 'COMPONENT_THREW', 4],
  [
    'a throw after a child has failed',
    server("export default (_, { render }) => { render('Nope'); null.a; };"),
    'COMPONENT_THREW',
    3,
  ],
  ['endless nesting', component("<p>${context.render('A')}</p>"), 'COMPONENT_DEPTH', null],
])('%s is an error with its line', async (_, text, code, line) => {
  const site = createSources({ 'A.ice.html': text, 'B.ice.html': component() });
  const error = await (await site.open()).render('A').catch((error) => error);
  expect(error).toMatchObject({ code, file: 'A.ice.html', line });
  for (const hidden of [site.dir, 'data:', 'secret']) expect(error.message).not.toContain(hidden);
});

test('props that are no JSON are refused, with the cure', async () => {
  const components = await createSources({ 'A.ice.html': component() }).open();
  await expect(components.render('A', { big: 1n })).rejects.toThrow(/BigInt.*privateProps/);
});

test.each(['Nope', 'a', '../outside', '.hidden/A', 'A.ice.html', '__proto__', ''])(
  '"%s" is no component',
  async (name) => {
    const text = component();
    const site = createSources({ 'A.ice.html': text, '../outside.ice.html': text, '.hidden/A.ice.html': text });
    await expect((await site.open()).render(name)).rejects.toMatchObject({ code: 'UNKNOWN_COMPONENT' });
  },
);

test.each([
  [{ sourceDir: undefined }, 'sourceDir: Enter a value.'],
  [{ sourceDir: 'nowhere' }, 'The components folder "nowhere" does not exist.'],
  [{ styles: 'less' }, 'styles: Use one of: scss, nesting.'],
  [{ publicUrl: '/a"b' }, 'publicUrl: Use a path'],
  [{ outDir: 'x' }, 'outDir: This name is not known.'],
  [{ sourceMap: 'file' }, 'sourceMap: This name is not known.'],
])('the options %j are refused', async (options, message) => {
  await expect(createSources({}).open(options)).rejects.toThrow(message);
});

test('a private prop stays private when it is handed on', async () => {
  const components = await createSources({
    'Outer.ice.html': server(`export const privateProps = ['key', 'id'];
      export default (props, { render }) => html\`<p>\${render('Inner', { ...props, id: 2 })}</p>\`;`),
    'Inner.ice.html': component('<b></b>'),
  }).open();
  const outer = await components.render('Outer', { key: 'secret', id: 1 });
  expect(String(outer).match(/(?<=data-props=")[^"]*/g)).toEqual(['{}', '{&quot;id&quot;:2}']);
});

test('a component can render nothing, and a linked folder counts once', async () => {
  const site = createSources({ '.kit/None.ice.html': server('export default () => null;') });
  site.link('kit', '.kit');
  site.link('.kit/loop', '.');
  const components = await site.open();
  expect(await components.compile()).toMatchObject([{ name: 'kit/None' }]);
  expect(String(await components.render('kit/None'))).toBe('');
});
