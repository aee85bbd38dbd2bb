import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fastify from 'fastify';
import { onTestFinished, vi } from 'vitest';
import { Pool } from '../../src/compiler/engine/pool.ts';
import { createCompiler } from '../../src/compiler/index.ts';
import { CopyLoader } from '../../src/compiler/load/copy-loader.ts';
import themeScss, { createThemeScss } from '../../src/index.ts';

export const PROJECT = path.resolve(import.meta.dirname, '../..');
export const MAIN = { scssPath: 'scss/main.scss', cssPath: 'css/main.css' };
/** A theme whose entry uses one partial. */
export const SIMPLE = { 'scss/main.scss': '@use "part";\n', 'scss/_part.scss': 'a { color: red }\n' };
export const ADMIN = { 'x-user': 'admin' };

/** A theme in a temporary folder, and ways to run it. All of it is closed and removed when the test ends. */
export function createSite(files = SIMPLE, name = 'theme') {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-')));
  onTestFinished(() => fs.rmSync(dir, { recursive: true, force: true }));
  const themeDir = path.join(dir, name);
  const dataDir = path.join(dir, 'data');
  const at = (file) => path.resolve(themeDir, file);

  const site = {
    dir,
    themeDir,
    dataDir,
    at,
    read: (file = MAIN.cssPath) => fs.readFileSync(at(file), 'utf8'),
    exists: (file) => fs.existsSync(at(file)),
    /** The files below `folder`, sorted. */
    list: (folder) =>
      fs
        .readdirSync(at(folder), { recursive: true })
        .filter((file) => fs.statSync(at(`${folder}/${file}`)).isFile())
        .sort(),
    remove: (file) => despiteWrites(() => fs.rmSync(at(file), { recursive: true })),
    /** Puts the folder `other` in the place of `folder`. */
    swap: (folder, other) =>
      despiteWrites(() => {
        fs.rmSync(at(folder), { recursive: true, force: true });
        fs.renameSync(other, at(folder));
      }),
    write(file, content) {
      fs.mkdirSync(path.dirname(at(file)), { recursive: true });
      fs.writeFileSync(at(file), content);
    },
    link(file, target) {
      fs.mkdirSync(path.dirname(at(file)), { recursive: true });
      fs.symlinkSync(at(target), at(file));
    },
    /** Gives the theme the project's own packages, Bootstrap among them. */
    linkPackages: () => site.link('../node_modules', path.join(PROJECT, 'node_modules')),
    /** Makes the partial of `SIMPLE` say another colour. */
    paint: (colour) => site.write('scss/_part.scss', `a { color: ${colour} }\n`),

    async open(options = {}) {
      const theme = await createThemeScss({ themeDir, dataDir, ...options });
      onTestFinished(() => theme.close());
      return theme;
    },

    compiler(options = {}) {
      const compiler = createCompiler({ root: themeDir, ...options });
      onTestFinished(() => compiler.close());
      return compiler;
    },

    /** The service with `pairs` stored and checked once. */
    async built(options = {}, pairs = [MAIN]) {
      const theme = await site.open(options);
      await theme.setPairs(pairs);
      await theme.compile();
      return theme;
    },

    /** A ready host that knows an admin by the header in `ADMIN`. `before` and `after` add to it around the plugin. */
    async host({ before, after, stored = [MAIN], server, ...options } = {}) {
      const app = fastify({ forceCloseConnections: true, ...server });
      onTestFinished(() => app.close());
      await before?.(app);
      const authorize = options.adminToken ? undefined : (request) => request.headers['x-user'] === 'admin';
      await app.register(themeScss, { themeDir, dataDir, authorize, ...options });
      if (stored) await app.themeScss.setPairs(stored);
      for (const url of ['/', '/admin', '/admin/posts'])
        app.get(url, (_, reply) => reply.type('text/html').send(page()));
      await after?.(app);
      await app.ready();
      return app;
    },
  };
  fs.mkdirSync(themeDir, { recursive: true });
  for (const [file, content] of Object.entries(files)) site.write(file, content);
  return site;
}

/**
 * A running theme may put a file into a folder that `change` has just emptied. While we block the event loop it cannot
 * begin another write, so a few more tries outlast those that it has begun. Node's own `maxRetries` does not list again.
 */
function despiteWrites(change, tries = 10) {
  try {
    change();
  } catch (error) {
    if (error.code !== 'ENOTEMPTY' || tries === 1) throw error;
    despiteWrites(change, tries - 1);
  }
}

export function page(head = '', body = '<p>Hello</p>') {
  return `<!doctype html><html><head><title>Site</title>${head}</head><body>${body}</body></html>`;
}

/** The addresses that a page links. */
export function hrefsIn(html) {
  return [...html.matchAll(/<link[^>]* href="([^"]*)"/g)].map(([, href]) => href.replaceAll('&amp;', '&'));
}

/** Counts the runs of Sass in this process from now on. */
export function countRuns() {
  const spy = vi.spyOn(Pool.prototype, 'run');
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.length;
}

/** Counts the runs from now on in which Sass has read a copy of the sources, and whose result was used. */
export function countFastRuns() {
  const spy = vi.spyOn(CopyLoader.prototype, 'recordLoaded');
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.results.filter(({ value }) => value).length;
}

/** A custom function, `wait()`, that holds a compile until `open` is called. */
export function createGate() {
  const signals = new EventEmitter();
  const [reached, opened] = [once(signals, 'reached'), once(signals, 'opened')];
  const open = () => void signals.emit('opened');
  onTestFinished(open);
  const wait = async () => {
    signals.emit('reached');
    await opened;
    return 1;
  };
  return { reached, open, functions: { 'wait()': wait } };
}
