import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { transformSync } from 'esbuild';
import type { PairResult, PluginOptions } from 'theme-scss';
import { inTurns, type Row } from './measure.ts';
import { Site } from './site.ts';

const BARE = 'bare Fastify';
const ROUNDS = 7;
const REST_MS = 2000;

/** The host runs as plain JavaScript, because a TypeScript loader would add its own time and memory to both sides. */
const HOST = transformSync(fs.readFileSync(new URL('started.ts', import.meta.url), 'utf8'), { loader: 'ts' }).code;

/** What a host with fresh CSS costs, and how long it stalls when an admin first makes it load its libraries. */
export async function starting(): Promise<Row[]> {
  const site = new Site();
  const options = {
    themeDir: site.themeDir,
    dataDir: path.join(site.folder, 'data'),
    pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/started.css' }],
  };
  // The first round, which only warms up, compiles the CSS.
  const start = await inTurns(ROUNDS, { ours: () => timeFirstVisit(options), bare: () => timeFirstVisit() });
  const memory = { ours: await withHost(options, memoryAtRest), bare: await withHost(undefined, memoryAtRest) };
  const stall = await withHost(options, (origin) => stallOfFirstUses(origin, site));
  await site.close();
  return [
    {
      work: 'A host with fresh CSS has answered its first visitor',
      ours: start.ours,
      unit: 'ms',
      baseline: { name: BARE, value: start.bare },
      limit: { atMost: 2.8 },
    },
    {
      work: '… its memory at rest',
      ours: memory.ours,
      unit: 'MB',
      baseline: { name: BARE, value: memory.bare },
      limit: { atMost: 1, plus: 45 },
    },
    { work: '… its longest stall while libraries load on first use', ours: stall, unit: 'ms', limit: { atMost: 100 } },
  ];
}

/** Starts a host in a new process, and measures it once it has answered a visitor. Without options, it is bare Fastify. */
async function withHost(
  options: PluginOptions | undefined,
  measure: (origin: string) => Promise<number>,
): Promise<number> {
  const host = spawn(process.execPath, ['--input-type=module', '--eval', HOST], {
    cwd: import.meta.dirname,
    env: { ...process.env, BENCH_OPTIONS: options && JSON.stringify(options) },
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  const ended = once(host, 'exit');
  const [origin] = await Promise.race([once(host, 'message'), ended]);
  assert.equal(typeof origin, 'string', 'The host did not start.');
  try {
    const page = await (await fetch(origin)).text();
    assert.equal(page.includes('rel="stylesheet"'), options !== undefined);
    return await measure(origin);
  } finally {
    host.disconnect();
    await ended;
  }
}

function timeFirstVisit(options?: PluginOptions): Promise<number> {
  const startedAt = performance.now();
  return withHost(options, async () => performance.now() - startedAt);
}

async function memoryAtRest(origin: string): Promise<number> {
  await delay(REST_MS);
  return (await call(`${origin}/memory`)) as number;
}

async function stallOfFirstUses(origin: string, site: Site): Promise<number> {
  const api = `${origin}/admin/scss/api`;
  await call(`${origin}/stall/start`);
  await call(`${api}/state`);
  site.edit();
  const { results } = (await call(`${api}/compile`, 'POST', {})) as { results: PairResult[] };
  assert.equal(results[0]?.outcome, 'changed');
  await call(`${api}/tokens`);
  await call(`${api}/design/preview`, 'POST', { changes: { variables: { primary: '#123456' } } });
  await call(`${api}/suggest`);
  await call(`${api}/settings`, 'PATCH', { targets: 'safari >= 12', sourceMap: 'file' });
  return (await call(`${origin}/stall`)) as number;
}

/** Asks as an admin. */
async function call(url: string, method = 'GET', body?: object): Promise<unknown> {
  const headers = { 'x-admin': '1', 'content-type': 'application/json' };
  const response = await fetch(url, { method, headers, body: body ? JSON.stringify(body) : null });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
