import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { on, once } from 'node:events';
import type { Readable } from 'node:stream';
import { ask, requestsPerSecond } from './load.ts';
import { inTurns, type Row } from './measure.ts';
import type { Usage } from './proxy-servers.ts';
import { Site } from './site.ts';

const BARE = 'bare @fastify/http-proxy';

interface Server {
  readonly origin: string;
  usage(): Promise<Usage>;
  stop(): Promise<unknown>;
}

/** `serve --proxy` beside the library alone, in front of one site. */
export async function proxying(): Promise<Row[]> {
  const theme = new Site(1);
  const site = await start(['site'], theme.folder);
  const bare = await start(['bare', site.origin], theme.folder);
  const ours = await start(['serve', '--port', '0', '--proxy', site.origin], theme.folder);
  assert.match(await (await fetch(`${ours.origin}/page`)).text(), /rel="stylesheet"/);

  // On a busy machine, the rounds alone have too few requests for V8 to optimise the code.
  for (const server of [ours, bare]) await warmUp(server);

  const rows: Row[] = [];
  for (const [work, path, atLeast] of [
    ['A 50 kB page through the proxy', '/page', 0.8],
    ['The same page, sent in chunks', '/chunked', 0.8],
    ['A 50 kB image through the proxy', '/photo.jpg', 0.95],
  ] as const) {
    // The site and the client compete with the proxy for the cores, which a rate per second of CPU time leaves out.
    for (const [unit, measure] of [
      ['requests/s', rate],
      ['requests/CPU s', ratePerCpuSecond],
    ] as const) {
      const rates = await inTurns(5, { ours: () => measure(ours, path), bare: () => measure(bare, path) }, 'higher');
      rows.push({ work, ours: rates.ours, unit, baseline: { name: BARE, value: rates.bare }, limit: { atLeast } });
    }
  }
  rows.push({
    work: 'Memory gained during a 1 GB download',
    ours: await memoryGained(ours),
    unit: 'MB',
    limit: { atMost: 64 },
  });
  await Promise.all([ours, bare, site].map((server) => server.stop()));
  await theme.close();
  return rows;
}

async function warmUp(server: Server): Promise<void> {
  for (let requests = 0; requests < 10_000; )
    requests += (await rate(server, '/page')) + (await rate(server, '/photo.jpg'));
}

function rate({ origin }: Server, path: string): Promise<number> {
  return requestsPerSecond(new URL(path, origin));
}

async function ratePerCpuSecond(server: Server, path: string): Promise<number> {
  const [before, start] = [await server.usage(), performance.now()];
  const perSecond = await rate(server, path);
  return (perSecond * (performance.now() - start)) / ((await server.usage()).cpuMs - before.cpuMs);
}

async function memoryGained(server: Server): Promise<number> {
  const before = (await server.usage()).memoryMb;
  let most = before;
  const timer = setInterval(async () => (most = Math.max(most, (await server.usage()).memoryMb)), 50);
  await ask(`${server.origin}/download`);
  clearInterval(timer);
  return most - before;
}

async function start(args: string[], folder: string): Promise<Server> {
  const child = fork(new URL('proxy-servers.ts', import.meta.url), args, {
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    env: {
      ...process.env,
      TSCSSCOMPILER_PAIRS: 'scss/main.scss:css/main.css',
      TSCSSCOMPILER_DATA_DIR: `${folder}/data`,
      TSCSSCOMPILER_THEME_DIR: `${folder}/theme`,
    },
  });
  let origin: string | undefined;
  for await (const [text] of on(child.stdout as Readable, 'data')) {
    origin = /Site: (\S+)\//.exec(String(text))?.[1];
    if (origin) break;
  }
  return {
    origin: origin as string,
    async usage() {
      child.send('usage');
      return (await once(child, 'message'))[0] as Usage;
    },
    stop() {
      child.disconnect();
      return once(child, 'exit');
    },
  };
}
