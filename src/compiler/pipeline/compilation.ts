import path from 'node:path';
import { type OutputFile, outputFile } from '../../files/write.ts';
import { NOWHERE } from '../../shared/diagnostic.ts';
import { compileError } from '../../shared/error.ts';
import { digest } from '../../shared/hash.ts';
import { encodePath, isInside, relative } from '../../shared/paths.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Config } from '../config/config.ts';
import type { Asset } from '../config/extensions.ts';
import type { Job } from '../config/job.ts';
import type { HookRunner, Sheet } from '../config/plugin.ts';
import type { Roots } from '../config/roots.ts';
import type { TransformContext, TransformHooks } from '../config/transform.ts';
import type { Pool } from '../engine/pool.ts';
import { readAllowed } from '../load/sources.ts';
import type { DependencyTracker } from '../load/tracker.ts';
import { MAX_KEPT } from './diagnostics/warnings.ts';
import { composeMaps, type SourceMap } from './workers/mappings.ts';
import type { Steps } from './workers/steps.ts';

/** One stylesheet on its way through the pipeline: the CSS and map so far, and what functions and plugins have added. */
export class Compilation implements TransformContext {
  readonly pool: Pool;
  readonly config: Config;
  readonly tracker: DependencyTracker;
  readonly job: Job;
  readonly roots: Roots;
  readonly hooks: HookRunner;
  readonly transforms: TransformHooks[] = [];
  /** The view of this compilation that functions and plugins get. */
  readonly sheet: Sheet;
  readonly warnings: Diagnostic[] = [];
  readonly assets = new Map<string, OutputFile>();
  /** The assets' logical names, and their paths. */
  names: Record<string, string> = {};
  css = '';
  /** Its `sources` are source ids, as `idOf` makes them. */
  map: SourceMap | null = null;
  readonly findings: Record<string, unknown> = {};
  /** The steps that are still to be applied to the CSS. */
  steps: Steps = {};
  readonly #startedAt = Date.now();
  #isTentative = false;

  /** A new compilation, with its source transforms started. */
  static async start(pool: Pool, config: Config, tracker: DependencyTracker, job: Job): Promise<Compilation> {
    const compilation = new Compilation(pool, config, tracker, job);
    for (const transform of config.transforms ?? []) compilation.transforms.push(await transform.start(compilation));
    return compilation;
  }

  private constructor(pool: Pool, config: Config, tracker: DependencyTracker, job: Job) {
    this.pool = pool;
    this.config = config;
    this.tracker = tracker;
    this.job = job;
    this.roots = tracker.roots;
    this.hooks = tracker.hooks;
    const compilation = this;
    this.sheet = {
      source: job.source,
      target: job.target,
      get css() {
        return compilation.css;
      },
      update: (css, map) => this.update(css, map),
      warn: (text) => this.warn({ code: 'CUSTOM_WARNING', message: tracker.roots.sanitize(`${text}`), ...NOWHERE }),
      addFile: (file) => this.#addFile(tracker.roots.absolute(file)),
      readFile: (file) => {
        const found = this.locate(tracker.roots.absolute(file));
        return found === undefined ? null : readAllowed(tracker, found);
      },
      addAsset: (asset) => this.addAsset({ ...asset }),
      emit: this.hooks.emit,
    };
  }

  /** The folder that the CSS will be written to. */
  get folder(): string {
    return path.dirname(path.join(this.job.publicDir ?? this.roots.theme, this.job.target));
  }

  exists(file: string): boolean {
    return this.roots.allows(file) && this.tracker.lookUp(file, 'use').length > 0;
  }

  update(css: string, map?: string | object): void {
    if (typeof css !== 'string') throw new TypeError('update() takes the CSS as a string');
    this.css = css;
    if (this.map && map) this.map = composeMaps(this.map, typeof map === 'string' ? map : JSON.stringify(map));
  }

  /**
   * Adds a warning unless it is a duplicate: a function may be called many times, and Sass may run twice. Each code has
   * its own limit, so that many warnings of one kind cannot hide another.
   */
  warn(warning: Diagnostic): void {
    const similar = this.warnings.filter(({ code }) => code === warning.code);
    if (similar.length >= MAX_KEPT || similar.some(({ message }) => message === warning.message)) return;
    this.warnings.push(warning);
    if (!this.#isTentative) this.#log(warning);
  }

  /** Runs `work`. If that gives no result, the dependencies, assets and warnings that it has added are discarded. */
  async tentatively<T>(work: () => Promise<T | undefined>): Promise<T | undefined> {
    const [warnings, assets, names] = [this.warnings.length, this.assets.size, { ...this.names }];
    const endRecording = this.tracker.recordApart();
    this.#isTentative = true;
    let result: T | undefined;
    try {
      result = await work();
      return result;
    } finally {
      this.#isTentative = false;
      const facts = endRecording();
      if (result === undefined) {
        this.warnings.length = warnings;
        for (const file of [...this.assets.keys()].slice(assets)) this.assets.delete(file);
        this.names = names;
      } else this.tracker.adopt(facts);
      for (const warning of this.warnings.slice(warnings)) this.#log(warning);
    }
  }

  /** Finds `file` in the theme or its parent. A path outside the read boundary is returned without being read. */
  locate(file: string): string | undefined {
    const { tracker } = this;
    return tracker.roots.overlay(file).find((one) => !tracker.allows(one) || tracker.hash(one) !== null);
  }

  /** The path of `file` below the public folder, if it can be served without being copied. */
  publicPathOf(file: string): string | undefined {
    const { publicDir } = this.job;
    const { roots } = this;
    const folder = publicDir === undefined && !roots.isPackage(file) ? roots.layerOf(file) : publicDir;
    return folder && isInside(folder, file) ? relative(folder, file) : undefined;
  }

  /** The URL, relative to the CSS, of a path below the public folder. */
  urlOf(file: string): string {
    return encodePath(path.posix.relative(path.posix.dirname(`/${this.job.target}`), `/${file}`));
  }

  async addAsset(asset: Asset): Promise<string> {
    if (Object.hasOwn(this.names, asset.name)) return this.urlOf(this.names[asset.name] as string);
    await this.hooks.emit('beforeAddAsset', asset, this.sheet);
    const hash = digest(asset.content, this.job.hashMethod);
    let file = outputFile(path.posix.join('.', asset.path.replaceAll('[hash]', hash)), asset.content);
    if (/(^|\/)\.|\\/.test(file.path)) throw compileError('ASSET_PATH', { path: asset.path });
    // Two different files must not share an output path, even if the pattern has no `[hash]`.
    if ((this.assets.get(file.path) ?? file).hash !== file.hash) {
      file = { ...file, path: file.path.replace(/(\.[^./]*)?$/, `.${hash}$1`) };
    }
    // A file that would be copied onto itself is a source file, so it must never be written or cleaned up.
    const { tracker } = this;
    const isSource = tracker.roots
      .overlay(tracker.roots.absolute(asset.name))
      .some((one) => this.publicPathOf(one) === file.path && tracker.hashUsed(one) === file.hash);
    if (!isSource) this.assets.set(file.path, file);
    this.names[asset.name] = file.path;
    await this.hooks.emit('afterAddAsset', { ...asset, path: file.path }, this.sheet);
    return this.urlOf(file.path);
  }

  #log(warning: Diagnostic): void {
    this.config.logger?.warn?.(warning.message, warning);
  }

  #addFile(file: string): void {
    const { tracker } = this;
    tracker.hash(file);
    // The caller read the file before reporting it, so a change since the compile began may have been missed.
    if ((tracker.disk.restat(file)?.ctimeMs ?? 0) > this.#startedAt + 1) tracker.doubt(file);
  }
}
