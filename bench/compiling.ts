import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { inTurns, type Row, time } from './measure.ts';
import { ENGINE, PACKAGES, Site, timeCheck, timeEdit } from './site.ts';

type Middleware = (request: object, response: object, next: (error?: unknown) => void) => void;

/** The time of the `sass` command of sass-embedded. */
export function timeCommand(site: Site, ...flags: string[]): Promise<number> {
  const args = ['--quiet', '--style=compressed', '--no-source-map', `--load-path=${PACKAGES}`, ...flags];
  const command = [`${PACKAGES}/sass-embedded/dist/bin/sass.js`, ...args, site.entry, `${site.folder}/cli.css`];
  return time(() => promisify(execFile)(process.execPath, command));
}

/** From an edit to published CSS, against other tools. */
export async function otherTools(): Promise<Row[]> {
  const site = new Site();
  const app = await site.host();
  const require = createRequire(import.meta.url);
  const middleware: Middleware = require('express-dart-sass')({
    src: path.dirname(site.entry),
    dest: site.folder,
    force: true,
    response: false,
    outputStyle: 'compressed',
    includePaths: [PACKAGES],
    logger: { warn: () => undefined },
    silenceDeprecations: ['legacy-js-api'],
  });
  const { ours, command, express } = await inTurns(15, {
    ours: () => timeEdit(site, app),
    command: () => timeCommand(site),
    express: () => time(() => promisify(middleware)({ method: 'GET', url: '/main.css' }, {})),
  });
  await site.close();
  const row = { work: 'Edit → published', ours, unit: 'ms' };
  return [
    { ...row, baseline: { name: 'the `sass-embedded` command', value: command }, limit: { atMost: 0.65 } },
    { ...row, baseline: { name: 'express-dart-sass', value: express }, limit: { atMost: 0.2 } },
  ];
}

/** Inputs that were built before. */
export async function undoing(): Promise<Row[]> {
  const site = new Site();
  const app = await site.host();
  let turn = 0;
  const { ours, bare } = await inTurns(15, {
    ours: () => timeEdit(site, app, -(turn++ % 2)),
    bare: () => site.timeBareEngine(),
  });
  await site.close();
  return [
    { work: 'Undo → published', ours, unit: 'ms', baseline: { name: ENGINE, value: bare }, limit: { atMost: 0.15 } },
  ];
}

/** Checks that find nothing. */
export async function checking(): Promise<Row[]> {
  const site = new Site();
  const [one, hundred] = [await site.host(), await site.host(100)];
  await delay(100);
  const { ours, many, update } = await inTurns(21, {
    ours: () => timeCheck(one, 'skipped'),
    many: () => timeCheck(hundred, 'skipped'),
    update: () => timeCommand(site, '--update'),
  });
  await site.close();
  return [
    {
      work: 'Nothing is stale',
      ours,
      unit: 'ms',
      baseline: { name: '`sass --update`', value: update },
      limit: { atMost: 0.01 },
    },
    {
      work: 'The same with 100 pairs',
      ours: many,
      unit: 'ms',
      baseline: { name: 'one pair', value: ours },
      limit: { atMost: 10 },
    },
  ];
}

/** Several stale pairs. */
export async function together(): Promise<Row[]> {
  const site = new Site();
  const app = await site.host(4);
  const targets = (await app.themeScss.status()).map(({ cssPath }) => cssPath);
  const { ours, inTurn } = await inTurns(11, {
    ours: () => timeEdit(site, app),
    inTurn: () => {
      site.edit();
      return time(async () => {
        for (const cssPath of targets) await timeCheck(app, 'changed', cssPath);
      });
    },
  });
  await site.close();
  return [
    {
      work: 'Four stale pairs',
      ours,
      unit: 'ms',
      baseline: { name: 'the four in turn', value: inTurn },
      limit: { atMost: 0.7 },
    },
  ];
}
