// What 50 looks cost the site.

import type { EventEmitter } from 'node:events';
import { once } from 'node:events';
import { inTurns, type Row, time } from './measure.ts';
import { addLooks, LOOKS, Site, timeCheck } from './site.ts';

/** Checks and edits. An edit is timed until the site's own CSS is out, and the looks are built before the next. */
export async function looking(): Promise<Row[]> {
  const site = new Site(100);
  const [plain, withLooks] = [await site.host(), await site.host()];
  await addLooks(withLooks);
  const timeFirst = async ({ themeScss }: typeof plain): Promise<number> => {
    site.edit();
    const published = once(themeScss as unknown as EventEmitter, 'checked');
    const all = themeScss.compile();
    const figure = await time(() => published);
    await all;
    return figure;
  };
  const edit = await inTurns(15, { none: () => timeFirst(plain), many: () => timeFirst(withLooks) });
  for (const { themeScss } of [plain, withLooks]) await themeScss.compile();
  const check = await inTurns(101, {
    none: () => timeCheck(plain, 'skipped'),
    many: () => timeCheck(withLooks, 'skipped'),
  });
  await site.close();
  const row = (work: string, { many, none }: typeof edit, limit: Row['limit']): Row => ({
    work,
    ours: many,
    unit: 'ms',
    baseline: { name: 'with none', value: none },
    limit,
  });
  return [
    row(`Nothing is stale, with ${LOOKS} looks`, check, { atMost: 3 }),
    row(`Edit → the site's own CSS published, with ${LOOKS} looks`, edit, { atMost: 1.1, plus: 5 }),
  ];
}
