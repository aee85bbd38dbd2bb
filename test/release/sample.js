// A small theme with each kind of place, and a design for it.
import fs from 'node:fs';
import { byTokenId, write } from './maker.js';

export const MAIN = { scssPath: 'scss/main.scss', cssPath: 'css/main.css' };
export const MIRRORED = { ...MAIN, cssPath: 'css/main.rtl.css', direction: 'rtl' };

const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==';

const FILES = {
  'scss/_tokens.scss': `$brand: #123456;
$gap: 1px !default;
$sizes: (small: 12px, large: 20px);
$font: Georgia, serif;
`,
  'scss/_kit.scss': '$radius: 2px !default;\nbutton { border-radius: $radius }\n',
  'scss/print.scss': '@use "tokens" as *;\nh1 { color: $brand }\n',
  'scss/main.scss': `@use "sass:map";
@use "tokens" as *;
@use "kit" with ($radius: 4px);
:root { --ink: #222222 }
@media (prefers-color-scheme: dark) { :root { --ink: #eeeeee } }
a { color: $brand; margin-left: $gap; font-size: map.get($sizes, large); font-family: $font; fill: var(--ink) }
.hero { background-image: url(../img/hero.svg); border-color: #123456 }
`,
  'img/hero.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>\n',
};

export function writeTheme(name) {
  for (const [file, content] of Object.entries(FILES)) write(`${name}/theme/${file}`, content);
}

/** Overrides of a variable, a map's entry, a module's configuration, a custom property and a colour in a rule. */
export async function valueOverrides(theme) {
  const values = { $brand: '#e91e63', '$sizes.large': '22px', $radius: '9px', '--ink': '#003300' };
  const overrides = await byTokenId(theme, values);
  await theme.updateSettings({ overrides });
  await theme.compile();
  const [leftover] = await theme.leftovers();
  return { ...overrides, ...leftover.fix };
}

/** Uploads a font and an image, and returns the overrides that use them. */
export async function uploadOverrides(theme) {
  const font = await theme.upload('acme.ttf', fs.readFileSync(new URL('acme.ttf', import.meta.url)));
  const image = await theme.upload('photo.png', Buffer.from(PIXEL, 'base64'));
  const hero = (await theme.tokens()).find(({ kind }) => kind === 'image');
  return { ...(await byTokenId(theme, { $font: font.value })), [hero.id]: image.value };
}
