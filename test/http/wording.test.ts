import { expect, onTestFinished, test, vi } from 'vitest';
import { message } from '../../src/shared/messages.ts';
import { hosted } from '../support/design.ts';
import { ADMIN, MAIN } from '../support/site.ts';

const THEME = '$c: #123456 !default; a { color: $c }';
const GERMAN = { ...ADMIN, 'accept-language': 'de' };

test('the timeline has our advice on a failed compile in the reader’s language', async () => {
  const { site, theme, call } = await hosted(THEME);
  site.write(MAIN.scssPath, '@use "nowhere";');
  await theme.compile();
  const failure = async (headers) =>
    (await call('GET', 'timeline', undefined, headers)).json().entries[0].changes[0].to;
  expect(await failure(ADMIN)).toContain('Looked for "nowhere"');
  expect(await failure(GERMAN)).toMatch(/^scss\/main\.scss:1:1: .*"nowhere" wurde gesucht/);
});

test('an import’s warning about a look is German throughout', async () => {
  const { call } = await hosted(THEME);
  const looks = [{ name: 'Winter', changes: { variables: { elsewhere: 'red' } } }];
  const { warnings } = (await call('POST', 'import?dryRun=true', { looks }, GERMAN)).json();
  const cause = message('VARIABLE_NOT_APPLIED', { name: '$elsewhere' }, 'de');
  expect(warnings).toMatchObject([
    {
      message: message('IN_LOOK', { name: 'Winter', cause }, 'de'),
      advice: { message: message('VARIABLE_UNKNOWN', {}, 'de') },
    },
  ]);
});

test('hosts are stored in Punycode, and shown as they were typed', async () => {
  const { theme, call } = await hosted(THEME);
  const hosts = ['bücher.test', '*.köln.test', '[::1]'];
  const looks = [{ name: 'Books', changes: { variables: { c: 'red' } }, hosts }];
  const plan = await call('POST', 'import?dryRun=true', { looks });
  expect(plan.json().effects).toMatchObject([{ schedule: { to: { hosts } } }]);
  expect(plan.body).not.toMatch(/"message":"[^}]*xn--/);
  await call('POST', 'import', { looks });
  expect(await theme.looks()).toMatchObject([
    { hosts: ['xn--bcher-kva.test', '*.xn--kln-sna.test', '[::1]'], hostNames: hosts },
  ]);
});

const many = (name) => Array.from({ length: 101 }, (_, at) => name + at);

test.each([
  ['another JSON file', () => ({ name: 'site', version: '1.0.0', scripts: {} }), /^[^:]+ no export of theme-scss/],
  ['one that has settings too', () => ({ root: true, rules: {}, settings: {} }), /^[^:]+ no export of theme-scss/],
  ['a huge file', () => Buffer.alloc(76 * 2 ** 20), /larger than 75 MB.*theme-scss import/],
  ['too many hosts', () => ({ looks: [{ name: 'All', changes: {}, hosts: many('shop') }] }), /Use a wildcard/],
  ['too many load paths', () => ({ settings: { loadPaths: many('lib') } }), /folders\. Remove some, or name/],
])('the import of %s gets advice that fits', async (_, file, advice) => {
  const { call } = await hosted(THEME);
  const answer = await call('POST', 'import', file(), { ...ADMIN, 'content-type': 'application/json' });
  expect(answer.statusCode).toBeOneOf([400, 413]);
  expect(answer.json().message).toMatch(advice);
});

test('the folders in SASS_PATH are told to admins only', async () => {
  const { site, call } = await hosted(THEME, {}, { authorizeDesigner: () => true });
  vi.stubEnv('SASS_PATH', site.at('../lib'));
  onTestFinished(() => vi.unstubAllEnvs());
  expect((await call('GET', 'state')).json().sassPath).toEqual([site.at('../lib')]);
  expect((await call('GET', 'state', undefined, {})).json().sassPath).toEqual([]);
});

test('our advice on an error of Sass is translated, and a user’s values that look like a diagnostic are not', async () => {
  const { site, theme, call } = await hosted(THEME);
  const variables = { code: 'FORBIDDEN', message: 'a', params: 'b', cause: 'c', advice: 'd' };
  await theme.updateSettings({ variables });
  site.write(MAIN.scssPath, '@use "nowhere";');
  await theme.compile();
  const { settings, pairs } = (await call('GET', 'state', undefined, GERMAN)).json();
  expect(settings.variables).toEqual(variables);
  expect(pairs[0].error.advice.message).toContain('"nowhere" wurde gesucht');
});
