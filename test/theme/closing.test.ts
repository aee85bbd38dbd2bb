// Whoever has closed a theme may delete or move its folders, so work that was under way must not write there any more.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Pool } from '../../src/compiler/engine/pool.ts';
import { ScratchFolder } from '../../src/files/scratch.ts';
import { designed } from '../support/design.ts';
import { MAIN } from '../support/site.ts';

const SCSS = '$primary: #3a6ea5 !default; a { color: $primary }';

/** Calls `close` when Sass has ended its `last` run from now on, and holds that run's result back until it is done. */
function closeAfterRun(last, close) {
  const { run } = Pool.prototype;
  let runs = 0;
  const spy = vi.spyOn(Pool.prototype, 'run').mockImplementation(async function (...job) {
    const result = await run.apply(this, job);
    if (++runs === last) await close();
    return result;
  });
  onTestFinished(() => spy.mockRestore());
}

test('a listing of tokens that is closed after its last run of Sass leaves nothing in dataDir', async () => {
  // With an importer, Sass reads no copy of the sources, whose use `close` would wait for.
  const importers = [{ canonicalize: () => null, load: () => null }];
  const { site, theme } = await designed(SCSS, {}, { importers });
  let left = [];
  closeAfterRun(2, async () => {
    await theme.close();
    left = site.list('../data');
  });
  await Promise.allSettled([theme.tokens()]);
  await theme.close();
  expect(site.list('../data')).toEqual(left);
});

test('a compile that starts after the close makes no copy of the sources', async () => {
  const { theme } = await designed('@use "part";', { 'scss/_part.scss': SCSS });
  await theme.close();
  const write = vi.spyOn(ScratchFolder.prototype, 'write');
  onTestFinished(() => write.mockRestore());
  await expect(theme.compiles.draft(theme.snapshot.targets[0])).rejects.toMatchObject({ code: 'CLOSED' });
  expect(write).not.toHaveBeenCalled();
});

test('a status that the close overtakes does not note an overwritten target', async () => {
  const { site, theme } = await designed(SCSS);
  site.write(MAIN.cssPath, 'b { color: tan }');
  const snapshot = await theme.refresh();
  vi.spyOn(theme, 'refresh').mockImplementationOnce(() => theme.close().then(() => snapshot));
  await theme.status();
  expect(site.exists('../data/overwrites.json')).toBe(false);

  await (await site.open()).status();
  expect(site.exists('../data/overwrites.json')).toBe(true);
});
