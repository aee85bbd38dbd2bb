// What an admin waits for in the Design view, asked for as the page does.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Token } from 'theme-scss';
import { inTurns, type Row, time } from './measure.ts';
import { ENGINE, type Site, timeEdit } from './site.ts';

const ABANDONED = 20;
/** What a host still does after its answer would slow the baseline down, and flatter us. */
const SETTLING_MS = 1000;

let color = 0x100000;

/** The rows for one site. With several entries, the baseline compiles them in turn. */
export async function designing(site: Site, name: string, rounds = 7): Promise<Row[]> {
  const dataDir = path.join(site.folder, 'designing');
  let app = await site.hostOfEntries({ dataDir });
  const call = async <Answer>(route: string, payload?: object): Promise<Answer> => {
    const response = await app.inject({ method: payload ? 'POST' : 'GET', url: `/admin/scss/api/${route}`, payload });
    assert.equal(response.statusCode, 200, response.body);
    return response.json();
  };
  const { id } = (await call<{ tokens: Token[] }>('tokens')).tokens.find(({ kind }) => kind === 'color') as Token;
  const draft = (): object => ({ overrides: { [id]: `#${(color++).toString(16)}` } });
  const bare = (): Promise<number> => delay(SETTLING_MS).then(() => site.timeBareEngine());

  const listing = await inTurns(rounds, {
    bare,
    first: () => timeEdit(site, app).then(() => time(() => call('tokens'))),
    async restarted() {
      await app.close();
      app = await site.hostOfEntries({ dataDir });
      const figure = await time(() => call('tokens'));
      // The next contender expects a warm engine.
      await app.themeScss.compile({ force: true });
      return figure;
    },
  });

  let base = {};
  const previewAndSave = async (after: () => Promise<unknown>): Promise<number> => {
    const changes = draft();
    await call('design/preview', { changes });
    const figure = await time(() => call('design?publish=true', { changes, base }).then(after));
    base = changes;
    return figure;
  };
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  const saving = await inTurns(rounds, {
    bare,
    published: () => previewAndSave(async () => undefined),
    listed: () => previewAndSave(() => call('tokens')),
    behind: () => abandonPreviews(app, origin, draft).then(() => timeEdit(site, app)),
  });
  await site.close();

  const row = (work: string, ours: number, engine: number, atMost: number, plus = 60): Row => ({
    work,
    ours,
    unit: 'ms',
    baseline: { name: ENGINE, value: engine },
    limit: { atMost, plus },
  });
  return [
    row(`The first listing of tokens, ${name}`, listing.first, listing.bare, 4),
    row('… the listing after a restart', listing.restarted, listing.bare, 0.5),
    row('… saving what was previewed → published', saving.published, saving.bare, 0.25),
    row('… the same, until the list is current', saving.listed, saving.bare, 2.5),
    row(`… a publish behind ${ABANDONED} abandoned previews`, saving.behind, saving.bare, 2.5, 0),
  ];
}

/** Asks for previews, and hangs up once the server has them all. */
async function abandonPreviews(app: FastifyInstance, origin: string, draft: () => object): Promise<void> {
  const controller = new AbortController();
  let arrived = 0;
  const allThere = new Promise<void>((resolve) => {
    const count = (): void => void (++arrived === ABANDONED && app.server.off('request', count) && resolve());
    app.server.on('request', count);
  });
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, signal: controller.signal };
  const previews = Array.from({ length: ABANDONED }, () =>
    fetch(`${origin}/admin/scss/api/design/preview`, { ...request, body: JSON.stringify({ changes: draft() }) }),
  );
  const ended = Promise.allSettled(previews);
  await allThere;
  controller.abort();
  await ended;
}

/** How many compiles it takes to find the one value of 100 that a site's first entry cannot compute with. */
export async function blaming(site: Site, name: string): Promise<Row[]> {
  const names = Array.from({ length: 100 }, (_, at) => `size-${at}`);
  const rules = names.map((one) => `$${one}: 1px !default; .${one} { width: $${one} + 1px }`);
  fs.appendFileSync(site.entry, `$counted: count();\n${rules.join('\n')}\n`);
  let compiles = 0;
  const app = await site.hostOfEntries({ functions: { 'count()': () => ++compiles } });
  await app.themeScss.tokens();
  compiles = 0;
  const variables = Object.fromEntries(names.map((one, at) => [one, at === 61 ? '2em' : '2px']));
  const response = await app.inject({
    method: 'POST',
    url: '/admin/scss/api/design',
    payload: { changes: { variables } },
  });
  assert.deepEqual(Object.keys(response.json().fields), ['variables.size-61']);
  await site.close();
  return [
    { work: `One bad value among 100 is found, ${name}`, ours: compiles, unit: 'compiles', limit: { atMost: 16 } },
  ];
}
