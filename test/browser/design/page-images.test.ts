// Images and SVG colours that a site has in its HTML. They are judged by the pixels that the browser draws.
import fastifyStatic from '@fastify/static';
import { expect, test } from 'vitest';
import { createSite, page as html } from '../../support/site.ts';
import { expectAccessible } from '../checks.ts';
import { button, newPage, preview, publish, savedSettings, variable } from '../page.ts';
import { TOKEN } from '../site.ts';
import { openDesign } from './theme.ts';

const [OLD, NEW] = ['0,0,255', '255,0,0'];
const picture = (fill, width, height) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><rect width="100%" height="100%" fill="${fill}"/></svg>`;
const OLD_PICTURE = picture('blue', 40, 20);
/** It is larger than the old one and has another shape, so it would move the layout if it decided the size. */
const NEW_PICTURE = Buffer.from(picture('red', 300, 300));
const box = (style) => `<span style='display: inline-block; width: 40px; height: 20px; ${style}'></span>`;

async function start(files) {
  const site = createSite({
    'scss/main.scss': '$brand: #3a6ea5; h1 { color: $brand } .hero { background: url(../img/hero.svg) }',
    ...files,
  });
  const after = (host) => host.register(fastifyStatic, { root: site.at('.') });
  const before = (host) =>
    host.addHook('onRequest', async ({ url }, reply) => (url === '/' ? reply.redirect('/index.html') : undefined));
  const app = await site.host({ adminToken: TOKEN, before, after });
  await app.themeScss.upload('new.svg', NEW_PICTURE);
  return { ...site, theme: app.themeScss, origin: await app.listen({ host: '127.0.0.1', port: 0 }) };
}

/** The box of each element that matches, and the colour that is drawn in its middle. */
async function drawn(page, selector) {
  const bytes = [...(await page.screenshot())];
  return page.locator(selector).evaluateAll(async (elements, bytes) => {
    const shot = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const canvas = new OffscreenCanvas(shot.width, shot.height).getContext('2d');
    canvas.drawImage(shot, 0, 0);
    return elements.map((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      const colourAt = (left) =>
        canvas
          .getImageData(left, y + height / 2, 1, 1)
          .data.slice(0, 3)
          .join();
      return { box: [x, y, width, height], colour: colourAt(x + width / 2), edge: colourAt(x + 2) };
    });
  }, bytes);
}

test('an id alone replaces an image in every spelling, hits no other, and moves nothing', async () => {
  const others = ['partners/logo.svg', 'old/site/img/logo.svg', 'site/img/my-logo.svg', 'site/img/logo.svg.svg'];
  const files = ['site/img/logo.svg', 'site/img/wide.svg', 'site/img/grün (1).svg', ...others];
  const site = await start(Object.fromEntries(files.map((file) => [file, OLD_PICTURE])));
  const cases = [
    ['<img src="/site/img/logo.svg">', NEW],
    ['<img src="../../site/img/logo.svg">', NEW],
    ['<img src="../img/logo.svg?v=2" style="height: 30px">', NEW],
    ['<img src="logo.svg">', NEW],
    ['<img src="./logo.svg#top" width="60" height="20">', NEW],
    [`<img src="${site.origin}/site/img/logo.svg?v=2">`, NEW],
    [`<img src="${site.origin.replace('http:', '')}/site/img/logo.svg">`, NEW],
    ['<img src="/site/img/gr%C3%BCn%20(1).svg">', NEW],
    ['<img src="gr%c3%bcn%20%281%29.svg">', NEW],
    ['<img src="../img/gr&uuml;n (1).svg">', NEW],
    ['<img src="logo.svg" srcset="wide.svg 1x">', NEW],
    // No other image may use dense.svg: Chromium takes a denser candidate whenever it has that one cached.
    ['<img srcset="dense.svg 2x,\n/site/img/logo.svg 1x">', NEW],
    ['<picture><source srcset="wide.svg"><img src="logo.svg"></picture>', NEW],
    ['<picture><source srcset="../img/logo.svg?v=2"><img src="wide.svg"></picture>', NEW],
    [box('background: url(../img/logo.svg)'), NEW],
    [box('background-image: url("/site/img/logo.svg?v=2")'), NEW],
    ['<img src="logo.svg" data-theme-scss="keep">', OLD],
    ['<img srcset="/partners/logo.svg 1x">', OLD],
    [`<img src="${site.origin}/partners/logo.svg">`, OLD],
    [box('background: url(/partners/logo.svg)'), OLD],
    ...others.flatMap((file) => [`/${file}`, `../../${file}`].map((url) => [`<img src="${url}">`, OLD])),
  ];
  site.write('site/img/page.html', html('', cases.map(([markup]) => markup).join(' ')));
  const page = await newPage(site);
  await page.goto(`${site.origin}/site/img/page.html`);
  const before = await drawn(page, 'img, span');
  expect(before.map(({ colour }) => colour)).toEqual(cases.map(() => OLD));

  const value = 'uploaded("new.svg")';
  await site.theme.updateSettings({
    overrides: { 'page|/site/img/logo.svg': value, 'page|/site/img/gr%C3%BCn%20(1).svg': value },
  });
  await site.theme.compile();
  await page.reload();
  const judged = async () => (await drawn(page, 'img, span')).map(({ colour }, at) => [cases[at][0], colour]);
  await expect.poll(judged).toEqual(cases);
  const after = await drawn(page, 'img, span');
  expect(after.map((one) => one.box)).toEqual(before.map((one) => one.box));
  // The new image is narrower than the box, and nothing of the old one shows beside it.
  expect(after[0].edge).toBe('255,255,255');
});

test('the logo is under Brand, each image has a thumbnail, and an SVG’s old colour is a leftover', async () => {
  const site = await start({
    'img/mark.svg': OLD_PICTURE,
    'img/hero.svg': OLD_PICTURE,
    'img/team.svg': OLD_PICTURE,
    'index.html': html(
      '',
      `<header><a href="/"><img src="img/mark.svg" alt="Acme"></a></header><h1>Acme</h1>
      ${box('background: linear-gradient(#0000, #0000), url(img/team.svg)')}
      <svg width="40" height="20"><rect width="20" height="20" fill="#3A6EA5"/><rect x="20" width="20" height="20" style="fill:#3a6ea5"/></svg>`,
    ),
  });
  const page = await openDesign(site);
  const logo = page.locator('#tscss-brand').getByLabel('Logo /img/mark.svg');
  await logo.waitFor();
  const thumbnails = () =>
    page
      .locator('.tscss-token img.tscss-thumbnail')
      .evaluateAll((all) => Promise.all(all.map((one) => one.decode().then(() => one.src.split('/').at(-1)))));
  await page.locator('#tscss-images').scrollIntoViewIfNeeded();
  await expect.poll(thumbnails).toEqual(['mark.svg', 'hero.svg', 'team.svg']);

  await logo.selectOption({ label: 'new.svg' });
  await page.getByRole('combobox', { name: '/img/team.svg' }).selectOption({ label: 'new.svg' });
  await expect
    .poll(() =>
      preview(page)
        .locator('span')
        .evaluate((one) => getComputedStyle(one).backgroundImage),
    )
    .toMatch(/^linear-gradient.*theme-scss-uploads/);
  await variable(page, '$brand').fill('#ff0000');
  await button(page, 'Show places').click();
  await page.getByRole('checkbox', { name: 'In the page <svg> #3a6ea5' }).waitFor();
  await expectAccessible(page);
  await button(page, 'Fix all').click();
  await publish(page);
  expect((await savedSettings(page)).overrides['page|/img/mark.svg']).toBe('uploaded("new.svg")');

  await page.goto(`${site.origin}/`);
  const colours = async () => (await drawn(page, 'img, span, rect')).map(({ colour }) => colour);
  await expect.poll(colours).toEqual([NEW, NEW, NEW, NEW]);
});
