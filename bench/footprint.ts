import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import type { Row } from './measure.ts';
import { Site, timeEdit } from './site.ts';

/** The longest time for which the host cannot answer, from its start over a first compile and twenty more. */
export async function stalling(): Promise<Row[]> {
  const site = new Site();
  const app = await site.host(0);
  await app.ready();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await app.themeScss.setPairs([{ scssPath: 'scss/main.scss', cssPath: 'main.css' }]);
  for (let round = 0; round <= 20; round++) await timeEdit(site, app);
  // The best compression follows a while after the last publishing.
  await delay(4000);
  delays.disable();
  await site.close();
  return [{ work: 'Longest stall of the event loop', ours: delays.max / 1e6, unit: 'ms', limit: { atMost: 50 } }];
}

/** What the host keeps of many rebuilds. */
export async function growing(): Promise<Row[]> {
  const site = new Site('none');
  const app = await site.host();
  const usageAfter = async (rebuilds: number): Promise<NodeJS.MemoryUsage> => {
    for (let round = 0; round < rebuilds; round++) await timeEdit(site, app);
    gc?.();
    await delay(500);
    return process.memoryUsage();
  };
  const [early, late] = [await usageAfter(100), await usageAfter(900)];
  await site.close();
  const row = (work: string, bytes: (usage: NodeJS.MemoryUsage) => number): Row => ({
    work,
    ours: (bytes(late) - bytes(early)) / 2 ** 20,
    unit: 'MB',
    limit: { atMost: 20 },
  });
  return [
    row('Growth of memory in use, from rebuild 100 to 1,000', ({ heapUsed, external }) => heapUsed + external),
    row('The same for resident memory', ({ rss }) => rss),
  ];
}
