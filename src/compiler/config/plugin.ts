// What a plugin is, what its hooks are given, and how they are called.

import type { Syntax } from 'sass-embedded';
import type { OutputFile } from '../../files/write.ts';
import { compileError, isCompileError, messageOf } from '../../shared/error.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { Asset, CompileContext } from './extensions.ts';
import type { Roots } from './roots.ts';

type Awaitable<T> = T | Promise<T>;

/** Calls a hook of every plugin, in order. It is how a plugin offers hooks of its own. */
type Emit = <Name extends keyof Hooks>(hook: Name, ...args: Parameters<Hooks[Name]>) => Promise<void>;

/** One stylesheet on its way through the plugins. */
export interface Sheet extends CompileContext {
  /** The CSS so far, with no `@charset` and no map comment. It is empty in `beforeFile`. */
  readonly css: string;
  /** Replaces the CSS. `map` maps the new text to the old, and may be left out only if nothing has moved. */
  update(css: string, map?: string | object): void;
  readonly emit: Emit;
}

/** A `url()` that leads to a file. */
export interface AssetReference {
  /** As it was written, without its suffix. */
  readonly url: string;
  /** The query and fragment, such as `?#iefix`. They are put back after the new URL. */
  readonly suffix: string;
  /** Relative to the root. */
  readonly file: string;
  readonly content: Buffer;
}

/** One call of `build`, or one check of a theme that has work to do. */
export interface BuildContext {
  /** The absolute path of the folder that is written to. */
  readonly publicDir: string;
  /** Each stylesheet's and asset's logical name, and the path that it was written as. Filled for `afterBuild`. */
  readonly names: Readonly<Record<string, string>>;
  /** Writes one more file below `publicDir`, whole or not at all. */
  write(path: string, content: string | Uint8Array): Promise<void>;
  readonly emit: Emit;
}

/** The replacement for an import that was not found: a path relative to the root, or the text itself. */
export type Substitute = { readonly file: string } | { readonly contents: string; readonly syntax?: Syntax };

/** The hooks, in the order in which they run. A plugin adds its own by declaration merging. */
export interface Hooks {
  beforeBuild(build: BuildContext): unknown;
  beforeFile(sheet: Sheet): unknown;
  /** The first answer wins. `from` is the importing file, relative to the root. */
  importNotFound(url: string, from: string | null): Awaitable<Substitute | null | undefined>;
  beforeExtractAssets(sheet: Sheet): unknown;
  /** Returns the URL that replaces the reference. The first answer wins. */
  extractAsset(reference: AssetReference, sheet: Sheet): Awaitable<string | null | undefined>;
  /** May change the asset's `path` and `content`. */
  beforeAddAsset(asset: Asset, sheet: Sheet): unknown;
  afterAddAsset(asset: Readonly<Asset>, sheet: Sheet): unknown;
  afterExtractAssets(sheet: Sheet): unknown;
  beforeOptimize(sheet: Sheet): unknown;
  /** Vendor prefixes are added after this hook has run for every plugin. */
  optimize(sheet: Sheet): unknown;
  afterOptimize(sheet: Sheet): unknown;
  afterFile(sheet: Sheet): unknown;
  beforeWriteMaps(maps: readonly OutputFile[], build: BuildContext): unknown;
  /** `files` are the stylesheets and what they refer to. */
  beforeWriteAssets(files: readonly OutputFile[], build: BuildContext): unknown;
  afterWriteMaps(maps: readonly OutputFile[], build: BuildContext): unknown;
  afterWriteAssets(files: readonly OutputFile[], build: BuildContext): unknown;
  afterBuild(build: BuildContext): unknown;
}

/** An object with hooks. Each may be async, and is awaited before the next plugin's. */
export interface Plugin extends Partial<Hooks> {
  readonly name: string;
  /** Any value that changes when the plugin's output would, such as its options. Edits to hooks are detected anyway. */
  readonly version?: unknown;
}

type HookAnswer<Name extends keyof Hooks> = NonNullable<Awaited<ReturnType<Hooks[Name]>>>;

/** Calls the plugins' hooks in order. A hook that throws or times out fails with an error that names the plugin. */
export class HookRunner {
  readonly #plugins: readonly Plugin[];
  readonly #timeoutMs: number;
  readonly #roots: Roots;

  constructor(config: { plugins: readonly Plugin[]; timeoutMs: number }, roots: Roots) {
    this.#plugins = config.plugins;
    this.#timeoutMs = config.timeoutMs;
    this.#roots = roots;
  }

  has(hook: keyof Hooks): boolean {
    return this.#plugins.some((plugin) => plugin[hook]);
  }

  readonly emit: Emit = async (hook, ...args) => {
    for (const plugin of this.#plugins) await this.#call(plugin, hook, args);
  };

  /** Asks the plugins until one answers. */
  async first<Name extends keyof Hooks>(
    hook: Name,
    ...args: Parameters<Hooks[Name]>
  ): Promise<HookAnswer<Name> | null> {
    for (const plugin of this.#plugins) {
      const answer = await this.#call(plugin, hook, args);
      if (answer) return answer as HookAnswer<Name>;
    }
    return null;
  }

  async #call(plugin: Plugin, hook: keyof Hooks, args: readonly unknown[]): Promise<unknown> {
    const body = plugin[hook];
    if (!body) return undefined;
    try {
      return await withTimeout(this.#timeoutMs, Reflect.apply(body, plugin, args), () => {
        throw new Error(`no answer within ${this.#timeoutMs} ms`);
      });
    } catch (error) {
      if (isCompileError(error)) throw error;
      const cause = this.#roots.sanitize(messageOf(error));
      throw compileError('PLUGIN_FAILED', { name: plugin.name, hook, cause });
    }
  }
}
