import { expect, test, vi } from 'vitest';
import { hosted, PINK } from '../support/design.ts';
import { ADMIN, MAIN } from '../support/site.ts';

const THEME = `$c: #123456; $name: "own"; $cdn: "own";
a { color: $c; font-family: $name; background: url("https://#{$cdn}.test/a.png") }`;
const BROKEN = `${THEME} b { c: $missing }`;
const DESIGNER = { 'x-user': 'designer' };
const options = { authorizeDesigner: ({ headers }) => headers['x-user'] === 'designer' };

async function studio() {
  const host = await hosted(THEME, {}, options);
  const ids = { c: await host.idOf('$c'), name: await host.idOf('$name'), cdn: await host.idOf('$cdn') };
  const admin = async (method, path, body?) => {
    const response = await host.call(method, path, body, ADMIN);
    expect(response.statusCode, response.body).toBe(200);
  };
  const designer = (method, path, body?) => host.call(method, path, body, DESIGNER);
  const lastId = async () => (await host.theme.activity({ limit: 1 }))[0].id;
  const history = async () => (await designer('GET', 'timeline')).json().entries;
  return { ...host, ids, admin, designer, lastId, history };
}

const LIMITS = {
  'a Sass expression': ({ c }) => ({ overrides: { [c]: 'mix(red, blue)' } }),
  'custom SCSS': () => ({ customScss: { [MAIN.cssPath]: 'b { c: d }' } }),
  'a foreign URL': ({ cdn }) => ({ overrides: { [cdn]: '"tracker"' } }),
  'a foreign URL by a tie': ({ cdn, name }) => ({ overrides: { [name]: '"tracker"', [cdn]: `same-as("${name}")` } }),
};
const colour = ({ c }) => ({ overrides: { [c]: PINK } });

const inLook =
  (...request) =>
  async ({ admin }, changes) => {
    await admin('PUT', 'looks', { name: 'x', changes });
    return request;
  };
const whileBroken = (door) => async (host, changes) => {
  const request = await door(host, changes);
  host.site.write(MAIN.scssPath, BROKEN);
  await host.theme.compile();
  return request;
};
const save = (_, changes) => ['POST', 'design', { changes }];
const saveLook = (_, changes) => ['PUT', 'looks', { name: 'x', changes }];
const publishLook = inLook('POST', 'looks/publish', { name: 'x' });

/** Each door prepares the site as an admin, and gives the request with which a designer would bring `changes` in. */
const DOORS = {
  save,
  'dry run': (_, changes) => ['POST', 'design?dryRun=true', { changes }],
  preview: (_, changes) => ['POST', 'design/preview', { changes }],
  'unchecked preview': (_, changes) => ['POST', 'design/preview', { changes, cssOnly: true }],
  'look save': saveLook,
  'look publish': publishLook,
  'look hosts': inLook('PUT', 'looks', { name: 'x', hosts: ['a.test'] }),
  'look schedule': inLook('PUT', 'looks', { name: 'x', from: '2099-01-01T00:00Z' }),
  'share link': inLook('POST', 'looks/share', { name: 'x' }),
  async 'undo of a reset'({ admin, lastId }, changes) {
    await admin('POST', 'design', { changes });
    const [[setting, values]] = Object.entries(changes);
    const reset = { [setting]: Object.fromEntries(Object.keys(values).map((key) => [key, null])) };
    await admin('POST', 'design?publish=true', { changes: reset, base: changes });
    return ['POST', 'revert', { id: await lastId() }];
  },
  async 'undo of a deleted look'({ admin, lastId }, changes) {
    await admin('PUT', 'looks', { name: 'x', changes, hosts: ['a.test'] });
    await admin('DELETE', 'looks?name=x');
    return ['POST', 'revert', { id: await lastId() }];
  },
  'save while the theme has an error': whileBroken(save),
  'look save while the theme has an error': whileBroken(saveLook),
  'look publish while the theme has an error': whileBroken(publishLook),
};

test.each(Object.keys(DOORS))(
  'by %s, a designer gets a colour through, and nothing beyond their limits',
  async (door) => {
    const host = await studio();
    for (const [limit, changesOf] of [...Object.entries(LIMITS), ['a colour', colour]]) {
      host.site.write(MAIN.scssPath, THEME);
      await host.theme.compile();
      const request = await DOORS[door](host, changesOf(host.ids));
      const isAllowed = changesOf === colour;
      if (request[1] === 'revert')
        expect([limit, (await host.history())[0]?.canUndo ?? false]).toEqual([limit, isAllowed]);
      const before = await host.lastId();
      const { statusCode, body } = await host.designer(...request);
      expect([limit, statusCode], body).toEqual([limit, isAllowed ? 200 : 403]);
      if (!isAllowed) expect(await host.lastId()).toBe(before);
    }
  },
);

test('a value of the site cannot reach a URL through the tie in a look', async () => {
  const { designer, ids } = await studio();
  const changes = { overrides: { [ids.cdn]: `same-as("${ids.name}")` } };
  expect((await designer('PUT', 'looks', { name: 'x', changes, hosts: ['a.test'] })).statusCode).toBe(200);
  const response = await designer('POST', 'design', { changes: { overrides: { [ids.name]: '"tracker"' } } });
  expect([response.statusCode, Object.values(response.json().fields)]).toEqual([
    403,
    [expect.stringContaining('another host')],
  ]);
});

test("a designer's save compiles no look in which only colours change, or which only colours set apart", async () => {
  const { admin, designer, ids, theme } = await studio();
  await admin('PUT', 'looks', { name: 'colour', changes: colour(ids) });
  await admin('PUT', 'looks', { name: 'font', changes: { overrides: { [ids.name]: '"Inter"' } } });
  const drafts = vi.spyOn(theme.compiles, 'draft');
  const looksCompiledFor = async (overrides) => {
    drafts.mockClear();
    expect((await designer('POST', 'design', { changes: { overrides } })).statusCode).toBe(200);
    return drafts.mock.calls.filter(([target]) => target.base).length;
  };
  expect(await looksCompiledFor({ [ids.c]: '#000000' })).toBe(0);
  expect(await looksCompiledFor({ [ids.name]: '"Lato"' })).toBe(0);
});

test('a change is judged again if another is stored between its review and its transaction', async () => {
  const { designer, ids, theme } = await studio();
  const tie = { overrides: { [ids.cdn]: `same-as("${ids.name}")` } };
  vi.spyOn(theme.store, 'configure').mockImplementationOnce(async (edit) => {
    expect((await designer('POST', 'design', { changes: tie })).statusCode).toBe(200);
    return theme.store.configure(edit);
  });
  const response = await designer('POST', 'design', { changes: { overrides: { [ids.name]: '"tracker"' } } });
  expect(response.statusCode).toBe(403);
});

test("an admin's URLs do not stand in a designer's way, and a reset brings back the theme's own", async () => {
  const { admin, designer, ids, site } = await studio();
  const base = { overrides: { [ids.cdn]: '"ours"' } };
  await admin('POST', 'design?publish=true', { changes: base });
  await admin('PUT', 'looks', { name: 'x', changes: { overrides: { [ids.cdn]: '"other"' } }, hosts: ['a.test'] });
  const changes = { overrides: { [ids.cdn]: null, [ids.name]: '"Inter"' } };
  expect((await designer('POST', 'design?publish=true', { changes, base })).statusCode).toBe(200);
  expect(site.read()).toContain('https://own.test');
});

test('an upload cannot bring a script in', async () => {
  const { call, theme } = await studio();
  const headers = { ...DESIGNER, 'content-type': 'application/octet-stream' };
  const upload = (name, inner) =>
    call('POST', `uploads?name=${name}`, `<svg xmlns="http://www.w3.org/2000/svg">${inner}</svg>`, headers);
  await upload('good.svg', '<path d="M0 0h1v1z"/>');
  await upload('bad.svg', '<script>alert(1)</script>');
  expect((await theme.uploads()).map(({ name }) => name)).toEqual(['good.svg']);
});

test.each(['looks/share?name=x', 'looks?name=x'])(
  'only an admin brings back a link that DELETE %s withdrew',
  async (path) => {
    const { admin, designer, history, ids, lastId } = await studio();
    await admin('PUT', 'looks', { name: 'x', changes: colour(ids) });
    await admin('POST', 'looks/share', { name: 'x' });
    expect((await history())[0].canUndo).toBe(true);
    await admin('DELETE', path);
    const id = await lastId();
    expect([(await history())[0].canUndo, (await designer('POST', 'revert', { id })).statusCode]).toEqual([false, 403]);
    await admin('POST', 'revert', { id });
  },
);

test("a designer's History shows what erased their values, and offers no undo that would be refused", async () => {
  const { admin, designer, history, ids, theme } = await studio();
  await theme.compile();
  const [{ id: buildId }] = await theme.history(MAIN.cssPath);
  await designer('POST', 'design?publish=true', { changes: colour(ids) });
  expect(await history()).toMatchObject([{ action: 'design', canUndo: true }]);
  await admin('POST', 'restore', { cssPath: MAIN.cssPath, buildId, settings: true });
  expect(await history()).toMatchObject([
    { action: 'restore', canUndo: false, changes: [{ subject: 'build' }, { name: '$c', from: PINK, to: null }] },
    { action: 'design', canUndo: false },
  ]);
});
