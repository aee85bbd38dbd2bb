import { expect, test } from 'vitest';
import { readFont } from '../../src/design/uploads/font-file.ts';
import { hosted } from '../support/design.ts';
import { fontFile } from '../support/font.ts';

const THEME = '$font: Georgia, serif; a { font-family: $font }';
const instance = (family, style, weight) => ({
  family: `${family} ${style}`,
  preferred: [family, style],
  weight,
  isInstance: true,
});

test.each([
  ['a.ttf', instance('Acme Thin', 'Light', 300), { family: 'Acme', weight: '300' }],
  ['a.ttf', instance('Acme Thin', 'Thin', 250), { family: 'Acme', weight: '100' }],
  ['a.ttf', instance('Acme Thin', 'ExtraLight', 250), { family: 'Acme', weight: '200' }],
  ['a.ttf', { family: 'Acme SemiBold', isInstance: true }, { family: 'Acme', weight: '400' }],
  ['a.ttf', { family: 'Acme Extra Light', weight: 275 }, { family: 'Acme', weight: '200' }],
  ['a.ttf', { family: 'Acme Black', weight: 900, italic: true }, { family: 'Acme', weight: '900', style: 'italic' }],
  ['a.ttf', { family: 'Acme Black' }, { family: 'Acme Black', weight: '400' }],
  ['a.ttf', { preferred: ['Acme', 'Condensed Bold'], weight: 700, width: 3 }, { family: 'Acme Condensed' }],
  ['a.ttf', { family: 'Acme', width: 3 }, { family: 'Acme', stretch: '75%' }],
  ['a.ttf', instance('Acme Condensed', 'Light', 300), { family: 'Acme Condensed' }],
  ['acme-latin-300.ttf', instance('Acme 9pt', 'Light', 300), { family: 'Acme' }],
  ['Acme_18pt-Light.ttf', instance('Acme 18pt', 'Light', 300), { family: 'Acme 18pt' }],
  ['Brand-Bold.ttf', { family: '.', weight: 700 }, { family: 'Brand', weight: '700' }],
  [
    'a.ttf',
    { family: 'Acme Condensed Thin', axes: { wght: [100, 900], wdth: [75, 125], slnt: [-10, 0] } },
    { family: 'Acme', weight: '100 900', stretch: '75% 125%', slant: '0deg 10deg' },
  ],
])('%s with %j is the face %j', (name, font, face) => {
  expect(readFont({ name, bytes: fontFile(font) })).toMatchObject(face);
});

test('subsets get their ranges, with the Latin one last, and a font that is alone gets none', async () => {
  const { theme, set, call } = await hosted(THEME);
  const { value, url } = await theme.upload('latin.ttf', fontFile());
  await theme.upload('modern-greek.ttf', fontFile({ first: 0x391 }));
  await theme.upload('cyrillic.ttf', fontFile({ first: 0x410 }));
  await theme.upload('bold.ttf', fontFile({ weight: 700 }));
  const css = await set('$font', value);
  const ranges = css.match(/(?<=unicode-range:)[^}]+/g);
  expect(css.match(/@font-face/g)).toHaveLength(4);
  expect([ranges.slice(0, -1).sort(), ranges.at(-1)]).toEqual([['U+391-3ca', 'U+410-449'], 'U+41-7a']);
  // The page shows its sample in the last face.
  expect((await call('GET', 'fonts')).json().fonts[0].faces.at(-1).url).toBe(url);
});

test('another file of the same face gets a family of its own, unless it replaces the first', async () => {
  const { theme } = await hosted(THEME);
  const version = (number) => Buffer.concat([fontFile(), Buffer.alloc(4 * number)]);
  const families = [];
  for (const [number, name] of ['a.ttf', 'b.ttf', 'a.ttf'].entries())
    families.push((await theme.upload(name, version(number))).font.family);
  expect(families).toEqual(['Acme Sans', 'Acme Sans 2', 'Acme Sans']);
});

test('a font of an export of format 3 keeps its family and CSS, also when it is uploaded or exported again', async () => {
  const [first, second] = [await hosted(THEME), await hosted(THEME)];
  const bytes = fontFile(instance('Acme Thin', 'ExtraLight', 250));
  const settings = { overrides: { [await first.idOf('$font')]: '"Acme Thin", sans-serif' } };
  await first.call('POST', 'import', { format: 3, settings, uploads: { 'a.ttf': bytes.toString('base64') } });
  const css = await first.css();
  expect(css).toContain('@font-face{font-family:"Acme Thin";font-style:normal;font-weight:250;font-display:swap;src:');
  await first.theme.upload('a.ttf', bytes);
  expect(await first.css()).toBe(css);

  // The second site has the same file under today's family.
  await second.theme.upload('a.ttf', bytes);
  const { transfer } = (await first.call('GET', 'export')).json();
  await second.call('POST', 'import', transfer);
  expect(await second.css()).toBe(css);

  const newer = await first.theme.upload('a.ttf', Buffer.concat([bytes, Buffer.alloc(4)]));
  expect(newer.font.family).toBe('Acme Thin');

  transfer.fonts['a.ttf'].family = '"}a{b:c}';
  expect((await second.call('POST', 'import', transfer)).statusCode).toBe(400);
});
