import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fastify, { type FastifyInstance } from 'fastify';
import { type AsyncCompiler, initAsyncCompiler, Logger } from 'sass-embedded';
import themeScss, { type PluginOptions } from 'theme-scss';
import { time } from './measure.ts';

export const PACKAGES = path.resolve(import.meta.dirname, '../node_modules');

export const ENGINE = 'warm engine';

export const LOOKS = 50;

let edits = 0;

/** Bootstrap 5 as a `package` or `copied` into the theme. Or Bulma, that many small partials, or 50,000 rules. */
export type Shape = 'package' | 'copied' | 'bulma' | number | 'huge';

/** A theme in a temporary folder. With Bootstrap, it is the example's. */
export class Site {
  readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-bench-'));
  readonly themeDir = path.join(this.folder, 'theme');
  readonly entry = path.join(this.themeDir, 'scss/main.scss');
  /** The sources of `hostOfEntries`, and what the bare engine compiles. */
  readonly entries = ['scss/main.scss'];
  readonly #closers: (() => Promise<unknown>)[] = [];
  #bare: AsyncCompiler | undefined;

  constructor(shape: Shape = 'copied') {
    const scss = path.dirname(this.entry);
    fs.symlinkSync(PACKAGES, path.join(this.folder, 'node_modules'), 'junction');
    if (typeof shape === 'number') writePartials(scss, shape);
    else if (shape === 'huge') writeRules(scss, 50_000);
    else if (shape === 'bulma') writeBulma(scss);
    else fs.cpSync(path.resolve(PACKAGES, '../examples/site/theme'), this.themeDir, { recursive: true });
    if (shape === 'copied') fs.cpSync(`${PACKAGES}/bootstrap/scss`, `${scss}/bootstrap/scss`, { recursive: true });
    fs.appendFileSync(this.entry, '@import "edited";\n');
    this.edit();
  }

  /** The options for a child of this theme, which has its own copy of the entry. */
  child(): Partial<PluginOptions> {
    const themeDir = path.join(this.folder, 'child');
    fs.cpSync(this.entry, path.join(themeDir, 'scss/main.scss'));
    return { themeDir, parentThemeDir: this.themeDir };
  }

  /** Gives a partial the number `value`, by default one that it has never had. */
  edit(value = ++edits): number {
    fs.writeFileSync(path.join(this.themeDir, 'scss/_edited.scss'), `body { z-index: ${value} }\n`);
    return value;
  }

  /** A host with `pairs` pairs of the one entry, all of them built. */
  async host(pairs = 1, options: Partial<PluginOptions> = {}): Promise<FastifyInstance> {
    const app = await this.#start(options);
    const targets = Array.from({ length: pairs }, (_, index) => `css/${this.#closers.length}-${index}.css`);
    await app.themeScss.setPairs(targets.map((cssPath) => ({ scssPath: 'scss/main.scss', cssPath })));
    await timeCheck(app, 'changed');
    return app;
  }

  /** Adds three more entries, each a part of Bootstrap. */
  withFourEntries(): this {
    for (const part of ['grid', 'reboot', 'utilities']) {
      fs.writeFileSync(
        path.join(this.themeDir, `scss/${part}.scss`),
        `@import "bootstrap/scss/bootstrap-${part}", "edited";\n`,
      );
      this.entries.push(`scss/${part}.scss`);
    }
    return this;
  }

  /** A host with one pair for each entry, all of them built. */
  async hostOfEntries(
    options: Partial<PluginOptions> = {},
    addRoutes?: (app: FastifyInstance) => void,
  ): Promise<FastifyInstance> {
    const app = await this.#start(options);
    await app.themeScss.setPairs(this.entries.map((scssPath, at) => ({ scssPath, cssPath: `css/entry-${at}.css` })));
    addRoutes?.(app);
    await app.ready();
    return app;
  }

  /** The time that a warm compiler of sass-embedded takes, with nothing around it. */
  async timeBareEngine(): Promise<number> {
    this.#bare ??= await initAsyncCompiler();
    const bare = this.#bare;
    const options = { style: 'compressed' as const, loadPaths: [PACKAGES], logger: Logger.silent };
    return time(async () => {
      for (const entry of this.entries) await bare.compileAsync(path.join(this.themeDir, entry), options);
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.#bare?.dispose(), ...this.#closers.map((close) => close())]);
    fs.rmSync(this.folder, { recursive: true });
  }

  async #start(options: Partial<PluginOptions>): Promise<FastifyInstance> {
    const app = fastify({ forceCloseConnections: true });
    this.#closers.push(() => app.close());
    const dataDir = fs.mkdtempSync(path.join(this.folder, 'data-'));
    await app.register(themeScss, { themeDir: this.themeDir, dataDir, authorize: () => true, ...options });
    return app;
  }
}

function writePartials(folder: string, count: number): void {
  fs.mkdirSync(path.join(folder, 'parts'), { recursive: true });
  const names = Array.from({ length: count }, (_, index) => `part-${index}`);
  for (const name of names) {
    const rules = `.${name} {\n  color: $primary;\n  padding: $spacer * 2;\n  a:hover { margin: $spacer }\n}\n`;
    fs.writeFileSync(path.join(folder, `parts/_${name}.scss`), rules);
  }
  fs.writeFileSync(path.join(folder, '_variables.scss'), '$primary: #336699 !default;\n$spacer: 1rem !default;\n');
  const loads = ['variables', ...names.map((name) => `parts/${name}`)].map((url) => `@import "${url}";\n`);
  fs.writeFileSync(path.join(folder, 'main.scss'), loads.join(''));
}

function writeRules(folder: string, count: number): void {
  const loop = `@for $i from 1 through ${count} { .rule-#{$i} { color: $primary; margin: $spacer * $i; user-select: none } }`;
  writePartials(folder, 0);
  fs.appendFileSync(path.join(folder, 'main.scss'), `${loop}\n`);
}

function writeBulma(folder: string): void {
  const entry = [
    '$primary: #336699 !default;',
    '$spacer: 1rem !default;',
    '@use "bulma/sass" with ($primary: $primary, $block-spacing: $spacer);',
  ];
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'main.scss'), `${entry.join('\n')}\n`);
}

/** Gives a host's first pair a preset, an override and custom SCSS. */
export async function customize({ themeScss }: FastifyInstance): Promise<void> {
  const [pair] = await themeScss.status();
  const primary = (await themeScss.tokens()).find(({ name }) => name === '$primary');
  assert.ok(pair && primary);
  await themeScss.updateSettings({
    variables: { spacer: '1.25rem' },
    overrides: { [primary.id]: '#e91e63' },
    customScss: { [pair.cssPath]: '.custom { color: $primary }' },
  });
}

/** Gives a host its looks, each with a colour and a host of its own. */
export async function addLooks({ themeScss }: FastifyInstance): Promise<void> {
  for (let at = 0; at < LOOKS; at++) {
    await themeScss.saveLook(`look ${at}`, {
      changes: { variables: { primary: `#1000${at + 10}` } },
      hosts: [`${at}.example.test`],
    });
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
