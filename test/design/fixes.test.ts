// What becomes of the fixes of leftovers, which follow an override by `same-as()`, when the theme is updated.
import { expect, test } from 'vitest';
import { designed, PINK } from '../support/design.ts';
import { countRuns, MAIN } from '../support/site.ts';

const KEPT = `a{color:${PINK}}b{color:${PINK}}`;

/** A theme whose colour is typed out again in two more variables, which have most of its uses. */
function repeating(main, second, third, color = '#123456') {
  const uses = (name, ...selectors) => selectors.map((selector) => `${selector} { color: $${name} }`).join(' ');
  return `$${main}: ${color}; $${second}: ${color}; $${third}: ${color};
    ${uses(main, 'a')} ${uses(second, 'b', 'i', 'p', 'q')} ${uses(third, 's')}`;
}

async function fixedAndUpdated(after) {
  const it = await designed(repeating('main', 'footer-main', 'alt-main'));
  const id = await it.idOf('$main');
  const follows = `same-as("${id}")`;
  const ties = { [await it.idOf('$footer-main')]: follows, [await it.idOf('$alt-main')]: follows };
  const before = await it.add({ [id]: PINK, ...ties });
  expect(before).not.toContain('#123456');
  it.site.write(MAIN.scssPath, after);
  return { ...it, before };
}

test.each([
  ['alone', repeating('brand', 'footer-brand', 'alt-brand')],
  ['with a new default', repeating('brand', 'footer-brand', 'alt-brand', '#654321')],
  [
    'with the old names as aliases',
    `${repeating('brand', 'footer-brand', 'alt-brand')} $main: $brand; $footer-main: $footer-brand; $alt-main: $alt-brand;`,
  ],
])('variables that follow an override go along when all are renamed %s', async (_, after) => {
  const { css, warnings, before } = await fixedAndUpdated(after);
  expect([await css(), await warnings()]).toEqual([before, []]);
});

test('an override stays in its place when only a variable that follows it is renamed', async () => {
  const { css, warnings } = await fixedAndUpdated(repeating('main', 'bottom', 'alt-main'));
  expect(await css()).toMatch(new RegExp(`^a{color:${PINK}}b{color:#123456}.*s{color:${PINK}}$`));
  expect(await warnings()).toMatchObject([{ params: { name: '$footer-main' } }]);
});

test('variables that have gone along with an override take no further run either', async () => {
  const renamed = repeating('brand', 'footer-brand', 'alt-brand');
  const { site, css, before } = await fixedAndUpdated(renamed);
  await css();
  const runs = countRuns();
  site.write(MAIN.scssPath, `${renamed} u { top: 0 }`);
  expect([await css(), runs()]).toEqual([`${before}u{top:0}`, 1]);
});

const TYPED = 'b { color: #123456 } i { color: #123456 }';
const FIXED = `b{color:${PINK}}i{color:${PINK}}`;

/** A theme whose `$main` is changed, and whose leftovers are fixed in the same save or a later one. */
async function withFixes(scss, when = 'the same') {
  const it = await designed(scss);
  const override = { [await it.idOf('$main')]: PINK };
  await it.add(override);
  const fixes = (await it.theme.leftovers()).map(({ fix }) => fix);
  if (when === 'the same') await it.theme.updateSettings({ overrides: {} }).then(it.css);
  expect(await it.add(Object.assign(override, ...fixes))).not.toContain('#123456');
  return it;
}

test.each(['the same', 'a later'])('fixes of %s save do not hide what became of an override', async (when) => {
  const { site, css, warnings } = await withFixes(`$main: #123456; a { color: $main } ${TYPED}`, when);
  site.write(MAIN.scssPath, `$main: #654321; a { color: $main } ${TYPED.replaceAll('#123456', '#654321')}`);
  expect(await css()).toBe(`a{color:${PINK}}b{color:#654321}i{color:#654321}`);
  site.write(MAIN.scssPath, `$brand: #123456; $main: #eeeeee; a { color: $brand } ${TYPED} footer { color: $main }`);
  expect([await css(), await warnings()]).toEqual([`a{color:${PINK}}${FIXED}footer{color:#eee}`, []]);
});

test('a variable that follows an override rests if its name is given away, and stays with a new default', async () => {
  const scale = (main, first, second, [link, footer]) =>
    `$main: ${main}; $c1: ${first}; $c2: ${second}; a { color: $main } b { color: $c${link} } p { color: $c${footer} }`;
  const { site, css, warnings } = await withFixes(scale('#123456', '#123456', '#eeeeee', [1, 2]));
  site.write(MAIN.scssPath, scale('#123456', '#eeeeee', '#123456', [2, 1]));
  expect(await css()).toBe(`a{color:${PINK}}b{color:#123456}p{color:#eee}`);
  expect(await warnings()).toMatchObject([{ params: { name: '$c1' } }]);
  for (const main of ['#123456', '#654321']) {
    site.write(MAIN.scssPath, scale(main, '#654321', '#eeeeee', [1, 2]));
    expect([await css(), await warnings()]).toEqual([`${KEPT}p{color:#eee}`, []]);
  }
});

const LINKED = '$link: #123456; b { color: $link } i { color: $link } q { color: $link }';
const RELINKED = LINKED.replace('$link: #123456;', '').replaceAll('$link', '$url');

/** A theme whose `$link` has got a fix, and has then been replaced by `after`. */
async function relinked(after, before = LINKED) {
  const main = '$main: #123456; a { color: $main }';
  const it = await withFixes(`${main} ${before}`, 'a later');
  it.site.write(MAIN.scssPath, `${main} ${after}`);
  return it;
}

test.each([
  ['an alias', `$url: #123456; $link: $url; ${RELINKED}`],
  ['an alias, with a new default', `$url: #654321; $link: $url; ${RELINKED} // $link is $url, and $link will go`],
  ['an alias that keeps one use', `$url: #654321; $link: $url; ${RELINKED} u { color: $link }`],
  ['a copy that nothing reads', `$url: #123456; $link: #123456; ${RELINKED}`],
  [
    'an alias of a custom property',
    ':root { --url: #654321; --link: var(--url) } b { color: var(--url) }',
    ':root { --link: #123456 } b { color: var(--link) }',
  ],
  [
    'an alias in a map',
    '$url: #654321; $all: (link: $url); b { color: $url }',
    '$all: (link: #123456); b { color: map-get($all, link) }',
  ],
])('a fix rests with a warning if its variable is left as %s', async (_, after, before = LINKED) => {
  const { css, warnings } = await relinked(after, before);
  await css();
  expect(await warnings()).toMatchObject([
    { params: { name: expect.stringContaining('link') }, advice: { code: 'OVERRIDE_DISPLACED' } },
  ]);
});

test.each([
  ['a default from a palette', `$blue: #123456; ${LINKED.replace('#123456', '$blue')}`],
  ['fewer uses', '$link: #123456; b { color: $link }'],
  ['no uses', '$link: #123456;'],
  ['rules that now read its token', `$link: $main; ${RELINKED.replaceAll('$url', '$main')}`],
])('a fix stays with %s, which takes one run of Sass', async (_, after) => {
  const { css, warnings } = await relinked(after);
  const runs = countRuns();
  expect(await css()).not.toContain('#123456');
  expect([runs(), await warnings()]).toEqual([1, []]);
});

test('a fix that has gone along with its token is still checked at the next update', async () => {
  const renamed = repeating('brand', 'footer-brand', 'alt-brand');
  const { site, css, warnings } = await fixedAndUpdated(renamed);
  await css();
  for (const edit of ['', 'u { top: 0 }']) {
    site.write(MAIN.scssPath, `${repeating('brand', 'end', 'alt-brand', '#654321')} $footer-brand: $end; ${edit}`);
    await css();
    expect(await warnings()).toMatchObject([{ params: { name: '$footer-main' } }]);
  }
});

test('saving the fixes of variables takes one run of Sass', async () => {
  const { theme, set, add } = await designed(repeating('main', 'footer-main', 'alt-main'));
  await set('$main', PINK);
  const fixes = (await theme.leftovers()).map(({ fix }) => fix);
  const runs = countRuns();
  expect(await add(Object.assign({}, ...fixes))).not.toContain('#123456');
  expect(runs()).toBe(1);
});
