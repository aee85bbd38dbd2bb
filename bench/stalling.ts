import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Row } from './measure.ts';
import { customize, type Shape, Site, timeEdit } from './site.ts';

const ROUNDS = 3;

/** The longest time for which the host cannot answer during `work`. */
async function longestStall(work: () => Promise<unknown>): Promise<number> {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  // The monitor measures from one of its ticks to the next.
  await delay(5);
  await work();
  await delay(50);
  delays.disable();
  return delays.max / 1e6;
}

/** Calls the API as the page does, so that making the answer's JSON counts too. */
async function call(origin: string, route: string, body?: object): Promise<void> {
  const init = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(`${origin}/admin/scss/api/${route}`, init);
  if (!response.ok) throw new Error(await response.text());
  await response.body?.pipeTo(new WritableStream());
}

/** What an admin can set off. Each is done several times, and the worst stall counts. */
export async function stalling(shape: 'copied' | 'huge'): Promise<Row[]> {
  // A tiny theme loads the libraries first. The group `starting` measures the stalls of loading them.
  await stallsOn(1);
  return stallsOn(shape);
}

async function stallsOn(shape: Shape): Promise<Row[]> {
  const site = new Site(shape);
  const app: FastifyInstance = await site.host();
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  const theme = app.themeScss;
  const cssPath = (await theme.status())[0]?.cssPath ?? '';
  await call(origin, 'state');
  const works: Record<string, (round: number) => Promise<unknown>> = {
    'a rebuild': () => timeEdit(site, app),
    'a preview': (round) => call(origin, 'design/preview', { changes: { variables: { primary: `#12345${round}` } } }),
    'a diff': async () => {
      const [to, from] = await theme.history(cssPath);
      await call(origin, `diff?cssPath=${cssPath}&from=${from?.id}&to=${to?.id}`);
    },
    'the token listing': () => {
      site.edit();
      return call(origin, 'tokens');
    },
    'the set-up proposal': () => call(origin, 'suggest'),
    'a rebuild with prefixes, a map and a changed design': async (round) => {
      if (round === 0) await customize(app);
      await theme.updateSettings({ targets: 'safari >= 12', sourceMap: 'file' });
      await timeEdit(site, app);
    },
  };
  const rows: Row[] = [];
  for (const [name, work] of Object.entries(works)) {
    const ours = await longestStall(async () => {
      for (let round = 0; round < ROUNDS; round++) await work(round);
    });
    const title = rows.length > 0 ? '…' : `Longest stall on ${shape === 'huge' ? '50,000 rules' : 'Bootstrap'},`;
    rows.push({ work: `${title} during ${name}`, ours, unit: 'ms', limit: { atMost: shape === 'huge' ? 60 : 25 } });
  }
  await site.close();
  return rows;
}
