import { setTimeout as delay } from 'node:timers/promises';
import type { Row } from './measure.ts';
import { Site, timeEdit } from './site.ts';

/** What the host keeps of many rebuilds. */
export async function growing(): Promise<Row[]> {
  const site = new Site(0);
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
