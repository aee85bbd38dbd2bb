import { setTimeout as delay } from 'node:timers/promises';
import { launchBrowser } from '../test/support/browser.ts';
import { inTurns, type Row } from './measure.ts';
import { ENGINE, Site } from './site.ts';

/** Resolves, in the browser, with the time at which the edit has taken effect. Polling would take a core from Sass. */
const seen = (value: number): string => `new Promise((done) => document.addEventListener('load', () => {
  if (getComputedStyle(document.body).zIndex === '${value}') done(Date.now());
}, { capture: true }))`;

/** From a save to the new style in a browser. */
export async function watching(): Promise<Row[]> {
  const site = new Site();
  const app = await site.host(1, { watch: true });
  app.get('/', (_request, reply) => reply.type('text/html').send('<!doctype html><title>A page</title><p>Text'));
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }));
  let value = 1_000_000;
  const { ours, bare } = await inTurns(21, {
    ours: async () => {
      const shown = page.evaluate<number>(seen(++value));
      await delay(50);
      const savedAt = Date.now();
      site.edit(value);
      return (await shown) - savedAt;
    },
    bare: () => delay(100).then(() => site.timeBareEngine()),
  });
  await browser.close();
  await site.close();
  const work = `Save → style in the browser, beyond the warm engine's ${Math.round(bare)} ms`;
  return [{ work, ours: ours - bare, unit: 'ms', limit: { atMost: 100 } }];
}

/**
 * Picks a colour in the Design view. Resolves with the milliseconds until a button in the preview has it, and until
 * the shade that Sass derives from it has followed.
 */
const pick = (blue: number): string => `new Promise((done) => {
  const button = document.querySelector('iframe').contentDocument.querySelector('.btn');
  const picker = document.querySelector('input[type=color]');
  const shade = () => getComputedStyle(button).getPropertyValue('--bs-btn-hover-bg');
  const [oldShade, start] = [shade(), performance.now()];
  let shown;
  picker.value = '#0000${blue.toString(16)}';
  picker.dispatchEvent(new Event('input', { bubbles: true }));
  const timer = setInterval(() => {
    if (getComputedStyle(button).backgroundColor !== 'rgb(0, 0, ${blue})') return;
    shown ??= { at: performance.now() - start, shade: shade() };
    if (shade() === oldShade || (shade() === shown.shade && shown.at < 200)) return;
    clearInterval(timer);
    done({ shown: shown.at, exact: performance.now() - start });
  }, 4);
})`;

/** From a dragged colour to its effect in the preview. */
export async function previewing(site: Site, name: string): Promise<Row[]> {
  const app = await site.hostOfEntries({}, (host) => {
    const html = '<!doctype html><title>A page</title><a class="btn btn-primary" style="transition: none">Text</a>';
    host.get('/', (_request, reply) => reply.type('text/html').send(html));
  });
  const browser = await launchBrowser();
  const page = await browser.newPage();
  await page.goto(`${await app.listen({ host: '127.0.0.1', port: 0 })}/admin/scss#/design`);
  const traced = page.waitForResponse('**/api/tokens/trace');
  await page.locator('input[type=color]').first().focus();
  await traced;
  await page.frameLocator('iframe').locator('.btn').waitFor();
  let round = 0;
  // The page goes on to ask for the draft's tokens and leftovers, which must be over before the next round.
  const idle = (): Promise<unknown> => delay(site.entries.length > 1 ? 9000 : 5000);
  const drag = (): Promise<Record<'shown' | 'exact', number>> => page.evaluate(pick(100 + 4 * ++round));
  const { shown, exact, bare } = await inTurns(5, {
    shown: () => drag().then(({ shown }) => idle().then(() => shown)),
    exact: () => drag().then(({ exact }) => idle().then(() => exact)),
    bare: () => site.timeBareEngine(),
  });
  await browser.close();
  await site.close();
  const baseline = { name: ENGINE, value: bare };
  return [
    { work: `A colour is dragged → the preview shows it, ${name}`, ours: shown, unit: 'ms', limit: { atMost: 50 } },
    { work: "… → Sass's exact result is shown", ours: exact, unit: 'ms', baseline, limit: { atMost: 1.25, plus: 60 } },
  ];
}
