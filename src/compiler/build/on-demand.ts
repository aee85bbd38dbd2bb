import type { OutputFile } from '../../files/write.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Config } from '../config/config.ts';
import { Pool } from '../engine/pool.ts';
import type { Inputs } from '../load/inputs.ts';
import { DependencyTracker } from '../load/tracker.ts';
import { compileStylesheet, filesOf } from '../pipeline/index.ts';
import { CompileCache } from './compile-cache.ts';

/** Either a file with its modification time, rounded to whole seconds as in HTTP, or the compile error. */
type OnDemandAnswer = { readonly file: OutputFile; readonly modifiedAt: number } | { readonly error: Diagnostic };

interface KeptResult {
  /** Null if the Sass process was lost, so that the next request tries again. */
  readonly inputs: Inputs | null;
  /** The files of the last successful compile, starting with the CSS. */
  readonly files: readonly OutputFile[];
  readonly modifiedAt: number;
  readonly error: Diagnostic | undefined;
}

/** Keeps a root's stylesheets in memory, and compiles each one when it is requested and stale. */
export class OnDemand {
  readonly #config: Config;
  readonly #onError: (error: Diagnostic) => void;
  readonly #pool = new Pool();
  readonly #cache = new CompileCache<KeptResult>({ max: 500 });

  constructor(config: Config, onError: (error: Diagnostic) => void) {
    this.#config = config;
    this.#onError = onError;
  }

  /** Returns the CSS of the entry `name` as served at `url`, or a map or asset of a compiled entry, or null. */
  async get(name: string, url: string): Promise<OnDemandAnswer | null> {
    const source = this.#sourceOf(name);
    if (source === undefined) return this.#mapOrAsset(name);
    const target = url.replace(/\.\w+$/, '.css');
    const { files, modifiedAt, error } = await this.#cache.get({
      key: `${source}\n${target}`,
      tracker: new DependencyTracker(this.#config),
      compile: (_, last) => this.#compile(source, target, last),
    });
    return error ? { error } : { file: files[0] as OutputFile, modifiedAt };
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** The entry that a request for `name` means. Partials, hidden files and packages are no entries. */
  #sourceOf(name: string): string | undefined {
    if (!/\.(s[ac]|c)ss$/.test(name) || /(^|\/)([./]|_[^/]*$)|[\\\0:]/.test(name)) return undefined;
    const { roots, disk } = new DependencyTracker(this.#config);
    const names = name.endsWith('.css') ? ['.scss', '.sass'].map((end) => name.replace(/\.css$/, end)) : [name];
    return names.find((one) => {
      const file = roots.absolute(one);
      return disk.stat(file)?.isFile() && !roots.isPackage(file) && roots.allows(file);
    });
  }

  #mapOrAsset(name: string): OnDemandAnswer | null {
    for (const last of this.#cache.values()) {
      const file = last.files.slice(1).find(({ path }) => path === name);
      if (file) return { file, modifiedAt: last.modifiedAt };
    }
    return null;
  }

  async #compile(source: string, target: string, last: KeptResult | undefined): Promise<KeptResult> {
    const config = this.#config;
    const { sheet, error, inputs } = await compileStylesheet(this.#pool, config, { source, target, publicDir: null });
    if (error) this.#onError(error.diagnostic);
    const files = sheet ? filesOf(sheet, target, config) : (last?.files ?? []);
    const unchanged =
      last?.files.length === files.length && files.every(({ hash }, at) => hash === last.files[at]?.hash);
    // Advance by at least a second. Otherwise two versions could share a date, and the newer one would get a 304.
    const now = Math.max(Math.floor(Date.now() / 1000) * 1000, (last?.modifiedAt ?? 0) + 1000);
    return { inputs, files, modifiedAt: unchanged ? last.modifiedAt : now, error: error?.diagnostic };
  }
}
