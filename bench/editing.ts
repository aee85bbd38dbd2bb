import { execFile } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { timeCommand } from './compiling.ts';
import { inTurns, type Row } from './measure.ts';
import { customize, ENGINE, type Shape, Site, timeEdit } from './site.ts';

const ENGINES_IDLE_MS = 15_500;
const NAMES = { package: 'Bootstrap as a package', copied: 'Bootstrap in the theme', bulma: 'Bulma as a package' };

/** From an edit to published CSS: in the plain theme, with its design changed on the page, and in a child theme. */
export async function editing(shape: Exclude<Shape, 'huge'>): Promise<Row[]> {
  const site = new Site(shape);
  const [plain, designed, child] = [await site.host(), await site.host(), await site.host(1, site.child())];
  await customize(designed);
  const figures = await inTurns(15, {
    plain: () => timeEdit(site, plain),
    bare: () => site.timeBareEngine(),
    designed: () => timeEdit(site, designed),
    child: () => timeEdit(site, child),
  });
  await site.close();
  const name = typeof shape === 'number' ? `${shape.toLocaleString('en')} small partials` : NAMES[shape];
  const baseline = { name: ENGINE, value: figures.bare };
  const row = { unit: 'ms', baseline, limit: { atMost: shape === 2000 ? 1.4 : 1.1, plus: 30 } };
  return [
    { ...row, work: `Edit → published, ${name}`, ours: figures.plain },
    { ...row, work: '… with a preset, an override and custom SCSS', ours: figures.designed },
    { ...row, work: '… as a child theme', ours: figures.child },
  ];
}

/** The first edit, when no Sass process is running. */
export async function restarting(): Promise<Row[]> {
  const site = new Site();
  const app = await site.host();
  const args = [...process.execArgv, fileURLToPath(new URL('restarted.ts', import.meta.url)), site.themeDir];
  const { restarted, idle, command } = await inTurns(11, {
    restarted: async () => Number((await promisify(execFile)(process.execPath, args)).stdout),
    idle: () => delay(ENGINES_IDLE_MS).then(() => timeEdit(site, app)),
    command: () => timeCommand(site),
  });
  await site.close();
  const row = { unit: 'ms', baseline: { name: 'the `sass-embedded` command', value: command }, limit: { atMost: 0.9 } };
  return [
    { ...row, work: 'The first edit after a restart', ours: restarted },
    { ...row, work: '… after the engines have idled out', ours: idle },
  ];
}
