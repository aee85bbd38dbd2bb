import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { ask, requestsPerSecond, slowResponseTime } from './load.ts';
import { type Contender, inTurns, type Row } from './measure.ts';
import { LOOKS } from './site.ts';

type Urls = Record<'css' | 'staticCss' | 'page' | 'pageWithLooks' | 'plainPage', string>;

/** What visitors ask for. */
export async function serving(): Promise<Row[]> {
  const servers = fork(new URL('servers.ts', import.meta.url));
  const [urls] = (await once(servers, 'message')) as [Urls];
  for (const url of [urls.css, urls.staticCss]) {
    const { headers } = await fetch(url, { headers: { 'accept-encoding': 'gzip, br' } });
    assert.equal(headers.get('content-encoding'), 'br');
  }
  assert.match(await (await fetch(urls.page)).text(), /rel="stylesheet"/);
  assert.equal((await (await fetch(`${urls.page}/own`)).text()).match(/rel="stylesheet"/g)?.length, 1);

  const load =
    (url: string): Contender =>
    () =>
      requestsPerSecond(new URL(url));
  const css = await inTurns(5, { ours: load(urls.css), theirs: load(urls.staticCss) }, 'higher');
  const page = await inTurns(9, { ours: load(urls.page), theirs: load(urls.plainPage) }, 'higher');
  const fresh = await inTurns(9, { ours: load(`${urls.page}/new`), theirs: load(`${urls.plainPage}/new`) }, 'higher');
  const own = await inTurns(9, { own: load(`${urls.page}/own`), added: load(`${urls.page}/new`) }, 'higher');
  const looks = await inTurns(9, { many: load(urls.pageWithLooks), none: load(urls.page) }, 'higher');
  servers.disconnect();
  await once(servers, 'exit');
  const unit = 'requests/s';
  return [
    {
      work: 'Serving the CSS',
      ours: css.ours,
      unit,
      baseline: { name: '@fastify/static, precompressed', value: css.theirs },
      limit: { atLeast: 3 },
    },
    {
      work: 'A 50 kB page with links added',
      ours: page.ours,
      unit,
      baseline: { name: 'without the plugin', value: page.theirs },
      limit: { atLeast: 0.8 },
    },
    {
      work: 'The same, with other text each time',
      ours: fresh.ours,
      unit,
      baseline: { name: 'without the plugin', value: fresh.theirs },
      limit: { atLeast: 0.8 },
    },
    {
      work: "The same, with the template's own link",
      ours: own.own,
      unit,
      baseline: { name: 'with the link added', value: own.added },
      limit: { atLeast: 0.9 },
    },
    {
      work: `A page, with ${LOOKS} looks for other hosts`,
      ours: looks.many,
      unit,
      baseline: { name: 'with none', value: looks.none },
      limit: { atLeast: 0.9 },
    },
  ];
}

/** What a visitor feels of an admin who drags a colour picker. */
export async function visiting(): Promise<Row[]> {
  const servers = fork(new URL('servers.ts', import.meta.url));
  const [{ page }] = (await once(servers, 'message')) as [Urls];
  let color = 0x100000;
  const { busy, resting } = await inTurns(5, {
    resting: () => slowResponseTime(page),
    async busy() {
      let isVisiting = true;
      const visits = slowResponseTime(page).finally(() => (isVisiting = false));
      while (isVisiting) {
        const changes = { variables: { primary: `#${(color++).toString(16)}` } };
        await ask(new URL('/admin/scss/api/design/preview', page).href, { changes });
      }
      return visits;
    },
  });
  servers.disconnect();
  await once(servers, 'exit');
  const work = "A visitor's 99th percentile while an admin previews without pause";
  return [{ work, ours: busy, unit: 'ms', baseline: { name: 'at rest', value: resting }, limit: { atMost: 3 } }];
}
