import { expect, test } from 'vitest';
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
