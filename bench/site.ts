import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fastify, { type FastifyInstance } from 'fastify';
import { type AsyncCompiler, initAsyncCompiler, Logger } from 'sass-embedded';
import themeScss, { type PluginOptions } from 'theme-scss';
import { time } from './measure.ts';

export const PACKAGES = path.resolve(import.meta.dirname, '../node_modules');

let edits = 0;

/** The example's theme in a temporary folder: Bootstrap 5 and a few partials of its own. */
export class Site {
  readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-bench-'));
  readonly themeDir = path.join(this.folder, 'theme');
  readonly entry = path.join(this.themeDir, 'scss/main.scss');
  readonly #closers: (() => Promise<unknown>)[] = [];
  #bare: AsyncCompiler | undefined;

  /** `copied` puts Bootstrap into the theme, and `none` leaves it out. */
  constructor(bootstrap: 'package' | 'copied' | 'none' = 'package') {
    const scss = path.dirname(this.entry);
    fs.cpSync(path.resolve(PACKAGES, '../examples/site/theme/scss'), scss, { recursive: true });
    fs.symlinkSync(PACKAGES, path.join(this.folder, 'node_modules'), 'junction');
    if (bootstrap === 'copied') fs.cpSync(`${PACKAGES}/bootstrap/scss`, `${scss}/bootstrap/scss`, { recursive: true });
    if (bootstrap === 'none') fs.writeFileSync(this.entry, '');
    fs.appendFileSync(this.entry, '@import "edited";\n');
    this.edit();
  }

  /** Gives a partial the number `value`, by default one that it has never had. */
  edit(value = ++edits): number {
    fs.writeFileSync(path.join(this.themeDir, 'scss/_edited.scss'), `body { z-index: ${value} }\n`);
    return value;
  }

  /** A host with `pairs` pairs of the one entry, all of them built. */
  async host(pairs = 1, options: Partial<PluginOptions> = {}): Promise<FastifyInstance> {
    const app = fastify({ forceCloseConnections: true });
    this.#closers.push(() => app.close());
    const dataDir = fs.mkdtempSync(path.join(this.folder, 'data-'));
    await app.register(themeScss, { themeDir: this.themeDir, dataDir, authorize: () => true, ...options });
    const targets = Array.from({ length: pairs }, (_, index) => `css/${this.#closers.length}-${index}.css`);
    await app.themeScss.setPairs(targets.map((cssPath) => ({ scssPath: 'scss/main.scss', cssPath })));
    await timeCheck(app, 'changed');
    return app;
  }

  /** The time that a warm compiler of sass-embedded takes, with nothing around it. */
  async timeBareEngine(): Promise<number> {
    this.#bare ??= await initAsyncCompiler();
    const bare = this.#bare;
    return time(() =>
      bare.compileAsync(this.entry, { style: 'compressed', loadPaths: [PACKAGES], logger: Logger.silent }),
    );
  }

  async close(): Promise<void> {
    await Promise.all([this.#bare?.dispose(), ...this.#closers.map((close) => close())]);
    fs.rmSync(this.folder, { recursive: true });
  }
}

/** The time of a check, which must have had `outcome` for every pair. */
export function timeCheck(app: FastifyInstance, outcome: 'changed' | 'skipped', cssPath?: string): Promise<number> {
  return time(async () => {
    for (const result of await app.themeScss.compile({ cssPath })) assert.equal(result.outcome, outcome);
  });
}

/** The time from an edit until its CSS is published. */
export function timeEdit(site: Site, app: FastifyInstance, value?: number): Promise<number> {
  site.edit(value);
  return timeCheck(app, 'changed');
}
