import path from 'node:path';
import fastify from 'fastify';
import { build } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { componentsPlugin } from '../../src/components.ts';
import { component, createSources } from '../support/components.ts';
import { newPage, style } from './page.ts';
import { startSite } from './site.ts';

const FILES = {
  'Counter.ice.html': component(
    '<div><h2>${props.label}</h2><button class="count" data-ref="more">${props.start}</button></div>',
    `<style>& { padding: 7px } .count { color: rgb(0, 0, 255); background: url(big.svg) }</style>
    <style global>body { margin: 3px }</style>
    <script>
    import { step } from './step.js';
    export default ({ root, refs, props }) => {
      root.title = props.label;
      refs.more.addEventListener('click', () => { refs.more.textContent = Number(refs.more.textContent) + step; });
    };
    </script>`,
  ),
  'step.js': 'export { default as step } from "kit";',
  '../node_modules/kit/index.js': 'export default 1;',
  'big.svg': `<svg xmlns="http://www.w3.org/2000/svg"><!--${'a'.repeat(9000)}--></svg>`,
  'box/Outer.ice.html': component(
    `<section><i data-ref="own"></i>\${context.render('Counter', { label: 'In', start: 0 })}</section>`,
    '<style>i { color: rgb(0, 128, 0); background: url(../big.svg) }</style>',
  ),
  'box/Outer.ts': `export default async ({ root, refs }: { root: HTMLElement; refs: object }) => {
    root.title = Object.keys(refs).join();
    await new Promise((resolve) => root.addEventListener('ready', resolve));
  };`,
  'Broken.ice.html': component('<p></p>', '<script>export default () => { throw new Error("no"); };</script>'),
};

/** A host with a strict policy, whose page has `instances`, and `styles()` unless it is `bare`. */
async function open(strategies, instances, { bare = false } = {}) {
  const site = createSources(FILES);
  const viteOutDir = strategies.scripts === 'vite' ? site.at('../public') : undefined;
  if (viteOutDir) {
    await (await site.open(strategies)).compile();
    const rolldownOptions = { input: path.join(site.folders.outputDir, 'icecube.js') };
    const output = { outDir: viteOutDir, manifest: true, rolldownOptions };
    await build({ root: site.dir, base: '/components/', configFile: false, logLevel: 'warn', build: output });
  }
  const app = fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  await app.register(componentsPlugin, { ...site.folders, ...strategies, viteOutDir });
  const { components } = app;
  app.get('/deep/page', async (_, reply) => {
    const body = await Promise.all(instances.map(([name, props]) => components.render(name, props)));
    const head = (bare ? '' : components.styles({ nonce: 'n0nce' })) + components.script({ nonce: 'n0nce' });
    reply
      .type('text/html')
      .header('content-security-policy', "script-src 'nonce-n0nce'; style-src 'self' 'nonce-n0nce'");
    return `<!doctype html><link rel="icon" href="data:,">${head}<body><p class="count">Outside</p>${body.join('')}`;
  });
  app.get('/part', async ({ query }) => String(await components.render(query.name, { label: 'Late', start: 10 })));

  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  const page = await newPage({ origin });
  const responses = [];
  page.on('response', (response) => responses.push(`${response.status()} ${response.url()}`));
  await page.goto(`${origin}/deep/page`);
  return {
    page,
    responses,
    states: () => page.locator('[data-icecube]').evaluateAll((roots) => roots.map(({ dataset }) => dataset.cube)),
    insert: (name) =>
      page.evaluate(async (name) => {
        const part = await (await fetch(`/part?name=${name}`)).text();
        document.body.insertAdjacentHTML('beforeend', `<main><div>${part}</div></main>`);
      }, name),
  };
}

const counter = (start, label = 'A') => ['Counter', { label, start }];

describe.each([
  { styles: 'scss', scripts: 'embed' },
  { styles: 'nesting', scripts: 'embed' },
  { styles: 'scss', scripts: 'vite' },
])('with $styles and $scripts', (strategies) => {
  test('instances count by themselves, one that is inserted later too, and each is started once', async () => {
    const { page, states, insert } = await open(strategies, [counter(0), counter(5)]);
    await insert('Counter');
    await expect.poll(states).toEqual(['iced', 'iced', 'iced']);
    await page.evaluate(() => document.body.append(document.querySelector('main')));
    for (const index of [0, 0, 2]) await page.getByRole('button').nth(index).click();
    expect(await page.getByRole('button').allTextContents()).toEqual(['2', '5', '11']);

    // As htmx does when it restores a page from its history.
    await page.locator('main').evaluate((main) => main.replaceWith(main.cloneNode(true)));
    await page.getByRole('button').nth(2).click();
    expect(await page.getByRole('button').nth(2).textContent()).toBe('12');
  });

  test.each([false, true])('styles apply inside and do not leak out (from the module alone: %s)', async (bare) => {
    const { page, states, responses } = await open(strategies, [counter(0)], { bare });
    await expect.poll(states).toEqual(['iced']);
    expect(await style(page, '[data-icecube]', 'padding-top')).toBe('7px');
    expect(await style(page, 'button.count', 'color')).toBe('rgb(0, 0, 255)');
    expect(await style(page, 'p.count', 'color')).toBe('rgb(0, 0, 0)');
    expect(await style(page, 'body', 'margin-top')).toBe('3px');
    await expect.poll(() => responses.join('\n')).toMatch(/^200 .*big.*\.svg$/m);
    expect(await page.locator('style[data-icecube-style="Counter"]').count()).toBe(
      bare && strategies.scripts === 'vite' ? 0 : 1,
    );
  });

  test('a module is loaded only when it is needed, and refs stop at an inner component', async () => {
    const { page, states, responses, insert } = await open(strategies, [counter(0)]);
    await expect.poll(states).toEqual(['iced']);
    expect(responses.join()).not.toMatch(/Outer|Broken/);
    await insert('box/Outer');
    await expect.poll(() => page.locator('section').getAttribute('title')).toBe('own');
    expect([await states(), await style(page, 'i', 'color')]).toEqual([['iced', 'icing', 'iced'], 'rgb(0, 128, 0)']);
    expect((await page.request.get(/"(.*)"/.exec(await style(page, 'i', 'background-image'))[1])).status()).toBe(200);
    await page.locator('section').dispatchEvent('ready');
    await expect.poll(states).toEqual(['iced', 'iced', 'iced']);
  });

  test('a failing component stops no other, and a prop with "></script> stays text', async () => {
    const label = '"></script><img src=x onerror=alert(1)>';
    const { page, states } = await open(strategies, [['Broken'], counter(0, label)]);
    await expect.poll(states).toEqual(['failed', 'iced']);
    const root = page.locator('[data-icecube="Counter"]');
    expect([await root.locator('h2').textContent(), await root.getAttribute('title')]).toEqual([label, label]);
    expect(await page.locator('img').count()).toBe(0);
  });
});

test("the example site's counters count", async () => {
  const site = await startSite({ counters: true });
  const page = await newPage(site);
  await page.goto(site.origin);
  await page.locator('[aria-label="Adults"][data-cube="iced"]').getByRole('button', { name: 'More' }).click();
  expect(await page.locator('output').allTextContents()).toEqual(['3', '0']);
});
