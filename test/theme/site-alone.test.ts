// The compile job needs nothing above `site/`. These tests import no other layer but the store, and give it no add-on.
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { lastKnownSnapshot } from '../../src/site/config/last-known.ts';
import { resolveOptions } from '../../src/site/config/options.ts';
import { Runtime } from '../../src/site/runtime/runtime.ts';
import { NO_OUTPUT, openStore } from '../../src/store/store.ts';

const PAIR = {
  scssPath: 'main.scss',
  cssPath: 'main.css',
  context: 'frontend',
  version: '1.0.0',
  baseVersion: '1.0.0',
};

async function openSite(addon) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-')));
  onTestFinished(() => fs.rmSync(dir, { recursive: true, force: true }));
  const at = (file) => path.join(dir, 'theme', file);
  fs.mkdirSync(at(''));
  fs.writeFileSync(at('main.scss'), '@use "part";');
  const edit = (text) => fs.writeFileSync(at('_part.scss'), text);
  edit('a { color: red }');
  const options = resolveOptions({ themeDir: at(''), dataDir: path.join(dir, 'data') }, {});
  const snapshot = await lastKnownSnapshot(options, addon);
  const site = new Runtime(options, { publicUrl: '/theme' }, snapshot, await openStore(options));
  onTestFinished(() => site.close());
  await site.store.configure(() => ({ pairs: [PAIR] }));
  return { site, at, edit };
}

test('site/ alone checks, compiles, publishes and links a pair', async () => {
  const { site, at, edit } = await openSite({});
  const published = () => [fs.readFileSync(at('main.css'), 'utf8'), site.catalog.linkOf('main.css').url];

  expect(await site.compile()).toMatchObject([{ outcome: 'changed', state: 'fresh' }]);
  expect(published()).toEqual(['a{color:red}\n', expect.stringMatching(/^\/theme\/main\.css\?ver=1\.0\.0&h=/)]);
  expect(await site.compile()).toMatchObject([{ outcome: 'skipped' }]);

  edit('a { color: blue }');
  await site.check();
  const blue = published();
  expect(blue).toEqual(['a{color:blue}\n', expect.stringMatching(/\?ver=1\.0\.1&h=/)]);

  edit('a { color: $missing }');
  expect(await site.compile()).toMatchObject([{ outcome: 'failed', error: { file: '_part.scss' } }]);
  expect(published()).toEqual(blue);
});

test('a variant that is no look goes through the same check, and only into the store', async () => {
  const { site, at } = await openSite({
    variants({ targets, stored, config }) {
      const own = targets.map((base) => ({
        base,
        pair: { ...base.pair, cssPath: 'readable.css' },
        config: { ...config, outputStyle: 'expanded' },
        output: stored.outputs.get('readable.css') ?? NO_OUTPUT,
      }));
      return new Map([['readable', { name: 'readable', id: '1', targets: own, rank: () => 0 }]]);
    },
  });
  await site.compile();
  const { url, hash } = site.catalog.linkOf('main.css', 'readable');
  expect(url).toContain('/readable.css?');
  expect(String(await site.store.content(hash))).toBe('a {\n  color: red;\n}\n');
  expect(fs.readdirSync(at('')).filter((file) => file.endsWith('.css'))).toEqual(['main.css']);
});

test('a check of all pairs is not lost in a waiting check of one, for a variant either', async () => {
  const signals = new EventEmitter();
  const opened = once(signals, 'opened');
  const { site } = await openSite({
    variants({ targets, stored }) {
      const variantOf = (name) => ({
        name,
        id: name,
        targets: targets.map((base) => {
          const cssPath = `${name}-${base.pair.cssPath}`;
          const output = stored.outputs.get(cssPath) ?? NO_OUTPUT;
          return { ...base, base, pair: { ...base.pair, cssPath }, output };
        }),
        rank() {
          signals.emit('queued');
          return 0;
        },
      });
      return new Map(['x', 'y'].map((name) => [name, variantOf(name)]));
    },
    async reviewCss({ base }) {
      if (base && signals.emit('reached')) await opened;
      return [];
    },
  });
  await site.store.configure(() => ({ pairs: [PAIR, { ...PAIR, cssPath: 'other.css' }] }));

  // The check of x is held, so that of y still waits when the second call queues its own.
  const ofOne = site.compile({ cssPath: 'main.css' });
  await once(signals, 'reached');
  const ofAll = site.compile();
  await once(signals, 'queued');
  signals.emit('opened');
  await Promise.all([ofOne, ofAll]);
  expect([...site.snapshot.stored.outputs.keys()]).toEqual(expect.arrayContaining(['x-other.css', 'y-other.css']));
});
