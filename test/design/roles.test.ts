import { expect, test } from 'vitest';
import { isPlain } from '../../src/design/roles.ts';
import { hosted, PINK } from '../support/design.ts';
import { ADMIN, MAIN } from '../support/site.ts';

const THEME = '$c: #123456; $cdn: "own"; a { color: $c; background: url("https://#{$cdn}.test/a.png") }';
const DESIGNER = { 'x-user': 'designer' };
const options = {
  authorizeDesigner: ({ headers }) => headers['x-user'] === 'designer' || headers['x-user'],
  userName: ({ headers }) => headers['x-user'],
};

const FOR_DESIGNERS =
  `GET state, GET host, GET tokens, GET tokens/trace, GET tokens/progress, GET fonts, GET leftovers, GET timeline,
  GET uploads, POST uploads, DELETE uploads, GET looks, PUT looks, DELETE looks, POST looks/publish, POST looks/share,
  DELETE looks/share, POST design, POST design/preview, POST design/tokens, POST design/leftovers, POST revert,
  GET effects/progress`.split(/,\s+/);

test('every route refuses a visitor, and a designer gets only those that are meant for one', async () => {
  const routes = [];
  const before = (app) =>
    app.addHook('onRoute', ({ method, url }) => {
      const path = /\/api\/(.*)/.exec(url)?.[1];
      if (path && method !== 'HEAD') routes.push(`${method} ${path}`);
    });
  const { call } = await hosted(THEME, {}, { ...options, before });
  expect(routes).toEqual(expect.arrayContaining([...FOR_DESIGNERS, 'PUT pairs', 'POST import', 'GET events']));
  for (const route of routes) {
    const [method, path] = route.split(' ');
    const isRefused = async (headers) =>
      (await call(method, path, /^P/.test(method) ? {} : undefined, headers)).statusCode === 403;
    // Only `true` grants, and the stranger's header makes the option return a string.
    expect([route, await isRefused({}), await isRefused({ 'x-user': 'stranger' })]).toEqual([route, true, true]);
    if (path === 'events') continue;
    expect([route, await isRefused(DESIGNER), await isRefused(ADMIN)]).toEqual([
      route,
      !FOR_DESIGNERS.includes(route),
      false,
    ]);
  }
});

test.each([
  ...[
    '#f00',
    'teal',
    '1.25rem',
    '-2px',
    '50%',
    '0 1px 2px rgba(0, 0, 0, .5)',
    'oklch(60% 0.1 250 / 50%)',
    '12px/1.5 Arial',
  ],
  ...[
    '"Baloo 2", sans-serif',
    "'Noto Sans JP', メイリオ",
    'clamp(1rem, 2vw + 1rem, 3rem)',
    'var(--x)',
    'false',
    'uploaded("a b.png")',
  ],
  'linear-gradient(to right, #fff 0%, #000 100%)',
])('%s is plain', (value) => expect(isPlain(value)).toBe(true));

test.each([
  ...[
    '$other',
    '#{1}',
    'darken(red, 5%)',
    'math.div(1, 2)',
    '1px + 2px',
    '2 * 3',
    '1 - 2',
    '(1px)',
    'a and b',
    'if(true, a, b)',
  ],
  ...[
    'url(https://x.test/a.png)',
    'url(a.png)',
    '"https://x.test"',
    '"//x.test"',
    'u\\72l(a)',
    'calc(secret(1))',
    'image-set("a" 1x)',
    '1 // x',
    `'uploaded("' and darken($c, 1%) or '")'`,
    'a'.repeat(3000),
  ],
])('%s is not plain', (value) => expect(isPlain(value)).toBe(false));

test('a designer sets plain values in their own name, and nothing else by any way', async () => {
  const { site, theme, call, idOf } = await hosted(THEME, {}, options);
  const [id, cdn] = [await idOf('$c'), await idOf('$cdn')];
  const saved = await call('POST', 'design?publish=true', { changes: { overrides: { [id]: PINK } } }, DESIGNER);
  expect([saved.json().role, site.read()]).toEqual(['designer', expect.stringContaining(PINK)]);
  expect(await theme.activity({ limit: 1 })).toMatchObject([{ by: 'designer' }]);

  const refused = [
    { overrides: { [id]: 'darken(red, 5%)' } },
    { variables: { c: '$cdn' } },
    { variables: { c: 'same-as("#{1 + 1}")' } },
    { customScss: { [MAIN.cssPath]: 'a { b: c }' } },
    { overrides: { [cdn]: '"tracker"' } },
  ];
  for (const changes of refused) {
    for (const [method, path] of [
      ['POST', 'design'],
      ['POST', 'design/preview'],
      ['PUT', 'looks'],
    ]) {
      const response = await call(method, path, { changes, ...(method === 'PUT' && { name: 'x' }) }, DESIGNER);
      expect([path, response.statusCode, Object.keys(response.json().fields)]).toEqual([
        path,
        403,
        [expect.any(String)],
      ]);
    }
  }
  expect(await theme.activity()).toHaveLength(2);
});

test('a designer can neither use nor undo what only an admin may make, and does not see it in the timeline', async () => {
  const { theme, call, set } = await hosted(THEME, {}, options);
  await theme.saveLook('coded', { changes: { customScss: { [MAIN.cssPath]: 'b { c: d }' } } });
  await set('$c', 'mix(red, blue)');
  await set('$c', PINK);
  await theme.updateSettings({ sourceMap: 'file' });
  const [setting, overExpression] = await theme.activity();
  const attempts = [
    ['POST', 'revert', { id: setting.id }],
    ['POST', 'revert', { id: overExpression.id }],
    ['POST', 'looks/publish', { name: 'coded' }],
    ['POST', 'looks/share', { name: 'coded' }],
    ['PUT', 'looks', { name: 'coded', hosts: ['a.test'] }],
    ['DELETE', 'looks?name=coded'],
  ];
  for (const [method, path, body] of attempts)
    expect([path, (await call(method, path, body, DESIGNER)).statusCode]).toEqual([path, 403]);
  const { entries, builds } = (await call('GET', 'timeline', undefined, DESIGNER)).json();
  expect([entries.map(({ action }) => action), builds]).toEqual([['design', 'design', 'look'], []]);
});
