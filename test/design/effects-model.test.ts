import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hosted } from '../support/design.ts';
import { EARLY, LATE, PRINT } from '../support/looks.ts';
import { hrefsIn, MAIN } from '../support/site.ts';

/** Each rule has one declaration and a selector of its own, so two stylesheets can be compared without our own diff. */
const FILES = {
  'scss/_values.scss': '$a: 1px; $b: 2px; $c: $a;',
  [PRINT.scssPath]: '@use "values" as *; .print { top: $b }',
};
const THEME = '@use "values" as *; .a { top: $a } .b { top: $b } .c { top: $c }';
const LOOKS = ['One', 'Two'];
const HOSTS = ['shop.example.org', 'blog.example.org', 'example.net'];
const SCHEDULES = [
  { hosts: [], from: null, until: null },
  { hosts: [HOSTS[0]], from: null, until: null },
  { hosts: ['*.example.org'], from: null, until: null },
  { hosts: [], from: null, until: LATE },
  { hosts: [], from: EARLY, until: null },
];

const index = fc.nat(99);
const step = fc.record({
  kind: fc.constantFrom(
    ...['design', 'design', 'reset', 'custom', 'style', 'pairs'],
    ...['look', 'look', 'look', 'schedule', 'deleteLook', 'publishLook'],
    ...['restore', 'restore', 'revert', 'import', 'import'],
  ),
  index,
  other: index,
  isUndone: fc.boolean(),
});
const pick = (list, at) => list[at % list.length];

/** The request for a step, as its method, path and body. */
async function requestFor({ theme, ids, exports }, { kind, index, other }) {
  const { settings, pairs } = await theme.state();
  const [id, name] = [pick(ids, index), pick(LOOKS, index)];
  const design = (changes) => ['POST', 'design?publish=true', { changes, base: pickKeys(settings, changes) }];
  const { cssPath } = pick(pairs, index);
  const looks = await theme.looks();
  const look = pick(looks, index);
  const entry = pick(await theme.activity({ limit: 3 }), index);
  const buildId = pick(await theme.history(cssPath), other).id;
  const changes = { overrides: { [pick(ids, other)]: `${index + 200}px` } };
  return {
    design: design({ overrides: { [id]: `${other + 10}px` } }),
    reset: design({ overrides: { [id]: null } }),
    custom: design({ customScss: { [cssPath]: `.custom { top: ${other}px }` } }),
    style: ['PATCH', 'settings?publish=true', { outputStyle: pick(['expanded', 'compressed'], other) }],
    pairs: ['PUT', 'pairs?publish=true', { pairs: pairs.length > 1 ? [MAIN] : [MAIN, PRINT] }],
    look: ['PUT', 'looks?', { name, changes, ...pick(SCHEDULES, other) }],
    schedule: look && ['PUT', 'looks?', { name: look.name, ...pick(SCHEDULES, other) }],
    deleteLook: look && ['DELETE', `looks?name=${look.name}`],
    publishLook: look && ['POST', 'looks/publish?', { name: look.name }],
    restore: ['POST', 'restore?publish=true', { cssPath, buildId, settings: index % 3 > 0 }],
    import: ['POST', 'import?publish=true', pick(exports, index)],
    revert: entry.action !== 'pairs' && ['POST', 'revert?', { id: entry.id }],
  }[kind];
}

function pickKeys(settings, changes) {
  return Object.fromEntries(Object.keys(changes).map((name) => [name, settings[name]]));
}

/** The rules that the site and each look serve, the looks that are in force, and the rules that each host's page gets. */
async function served({ app, theme }) {
  const rulesAt = async (url) => {
    const { body } = await app.inject(url);
    return Object.fromEntries(
      Array.from(body.replace(/[\s;]/g, '').matchAll(/([^{}]+)\{([^}]*)\}/g), ([, ...rule]) => rule),
    );
  };
  const [sheets, pages] = [{}, {}];
  for (const look of [null, ...LOOKS]) {
    sheets[look] = {};
    for (const { cssPath } of await theme.status())
      sheets[look][cssPath] = await rulesAt(theme.styleUrl(cssPath, { look }));
  }
  for (const host of HOSTS) {
    const { body } = await app.inject({ url: '/', headers: { host } });
    pages[host] = await Promise.all(hrefsIn(body).map(rulesAt));
  }
  const inForce = (await theme.looks()).filter(({ state }) => state === 'active' || state === 'scheduled');
  return {
    sheets,
    pages,
    leftFile: await rulesAt(`/theme/${PRINT.cssPath}`),
    inForce: inForce.map(({ name }) => name),
  };
}

/** What a dry run should have said: for each stylesheet that has changed, how many of its rules did. */
function changesBetween(before, after) {
  const changes = [null, ...new Set([...before.inForce, ...after.inForce])].flatMap((look) =>
    [MAIN.cssPath, PRINT.cssPath].map((cssPath) => {
      // A new pair is compared with the file that stands at its path.
      const is = after.sheets[look][cssPath];
      const was = before.sheets[look][cssPath] ?? (is ? before.leftFile : {});
      return { look, cssPath, rules: Object.keys({ ...was, ...is }).filter((rule) => was[rule] !== is?.[rule]).length };
    }),
  );
  return summaryOf(changes);
}

function summaryOf(effects) {
  return effects.flatMap(({ look, cssPath, rules }) => (rules > 0 ? `${look} ${cssPath} ${rules}` : [])).sort();
}

/** Each value that an effect names must be in its stylesheet afterwards, if a rule there shows that token. */
function expectValues(effects, { sheets }) {
  for (const { look, cssPath, values } of effects) {
    for (const { name, to } of values.filter(({ name, to }) => name.startsWith('$') && to !== null)) {
      const rule = sheets[look][cssPath]?.[`.${name.slice(1)}`];
      if (rule) expect(rule).toBe(`top:${to}`);
    }
  }
}

test('a dry run says what is then served, and an undo serves what was served before', async () => {
  const done = new Set();
  const run = async (steps) => {
    const it = await hosted(THEME, FILES, { stored: [MAIN, PRINT] });
    const { theme, call } = it;
    const ids = [await it.idOf('$a'), await it.idOf('$b'), await it.idOf('$c')];
    const lastEntry = async () => (await theme.activity({ limit: 1 }))[0].id;
    let before = await served(it);
    const exports = [];
    for (const one of steps) {
      exports.push((await call('GET', 'export')).json().transfer);
      const [method, path, body] = (await requestFor({ theme, ids, exports }, one)) || [];
      if (!method) continue;
      const entry = await lastEntry();
      const dry = await call(method, `${path}&dryRun=true`, body);
      expect([await lastEntry(), await served(it)]).toEqual([entry, before]);

      const real = await call(method, path, body);
      expect([dry.statusCode, dry.json().warnings]).toEqual([real.statusCode, real.json().warnings]);
      // Only an undo may be refused, when later changes have overtaken it.
      expect(real.statusCode, real.body).toBeOneOf(one.kind === 'revert' ? [200, 409] : [200]);
      const after = await served(it);
      const { effects = [] } = dry.json();
      expect(summaryOf(effects), `${method} ${path}`).toEqual(changesBetween(before, after));
      expectValues(effects, after);
      if (effects.length === 0) expect(after.pages).toEqual(before.pages);
      else done.add(one.kind);

      if (one.isUndone && (await lastEntry()) !== entry) {
        const undo = await call('POST', 'revert', { id: await lastEntry() });
        expect(undo.statusCode, undo.body).toBe(200);
        const undone = await served(it);
        expect(undone, `the undo of ${method} ${path}`).toEqual({ ...before, leftFile: undone.leftFile });
        before = undone;
      } else before = after;
    }
    await it.app.close();
  };
  const steps = fc.array(step, { minLength: 20, maxLength: 20 });
  await fc.assert(fc.asyncProperty(steps, run), { seed: 7, numRuns: 4, endOnFailure: true });
  expect([...done]).toEqual(
    expect.arrayContaining(['design', 'pairs', 'look', 'deleteLook', 'restore', 'revert', 'import']),
  );
}, 120_000);
