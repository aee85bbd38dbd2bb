import path from 'node:path';
import pLimit from 'p-limit';
import type { Syntax } from 'sass-embedded';
import { z } from 'zod';
import { realPath } from '../../files/disk.ts';
import { relative } from '../../shared/paths.ts';
import { validate } from '../../shared/validation.ts';
import { type CompilerOptions, type Config, resolveConfig } from '../config/config.ts';
import type { CustomFunction } from '../config/extensions.ts';
import type { Job } from '../config/job.ts';
import { engineOptions, folder, styleOptions, type VariableValues } from '../config/options.ts';
import { Pool } from '../engine/pool.ts';
import { functionName } from '../pipeline/functions.ts';
import { compileStylesheet } from '../pipeline/index.ts';
import type { Stylesheet } from '../pipeline/stylesheet.ts';
import { attachMap } from '../pipeline/stylesheet.ts';
import type { SourceMap } from '../pipeline/workers/mappings.ts';
import { canonicalName } from '../syntax/statements.ts';
import { type BuildOptions, type BuiltFile, build } from './build.ts';

/** A compiled stylesheet. Nothing has been written. */
export interface CompileResult extends Pick<Stylesheet, 'files' | 'warnings' | 'assets'> {
  /** With the comment that leads to its map, if there is one. */
  readonly css: string;
  readonly sourceMap: SourceMap | null;
}

/** Paths are relative to the root. */
export interface CompileFileOptions {
  /** The path that the CSS will have, for relative URLs and the map. Default: beside the source. */
  readonly target?: string | undefined;
}

/** Paths are relative to the root. */
export interface CompileStringOptions extends CompileFileOptions {
  /** The file that the text stands in for. It need not exist. Default: `stdin.scss`. */
  readonly path?: string;
  /** Default: by the extension of `path`. */
  readonly syntax?: Syntax;
}

const fileSchema = z.strictObject({ path: folder, target: folder.optional() });
const stringSchema = fileSchema.extend({
  path: folder.default('stdin.scss'),
  text: z.string(),
  syntax: z.enum(['scss', 'indented', 'css']).optional(),
});

/** Compiles Sass to CSS. A broken stylesheet rejects with an error that has the fields of a `Diagnostic`. */
export class Compiler {
  readonly #pool = new Pool();
  /** Builds share the build cache, so they run one at a time. */
  readonly #buildQueue = pLimit(1);
  /** The config is replaced and never mutated, so that a running compile keeps the one that it started with. */
  #config: Config;

  constructor(options: CompilerOptions) {
    this.#config = resolveConfig(options);
  }

  async compileFile(file: string, options: CompileFileOptions = {}): Promise<CompileResult> {
    return this.#compile(validate(fileSchema, { ...options, path: file }, 'INVALID_OPTIONS'));
  }

  async compileString(text: string, options: CompileStringOptions = {}): Promise<CompileResult> {
    return this.#compile(validate(stringSchema, { ...options, text }, 'INVALID_OPTIONS'));
  }

  /** Compiles `entries`, source → target, and writes all of them or, if one fails, none. */
  build(entries: Readonly<Record<string, string>>, options: BuildOptions = {}): Promise<BuiltFile[]> {
    const config = this.#config;
    return this.#buildQueue(() => build(this.#pool, config, entries, options));
  }

  /** Adds a function, or replaces the one with the same name. */
  setFunction(signature: string, body: CustomFunction): void {
    const added = validate(engineOptions.functions, { [signature]: body }, 'INVALID_OPTIONS');
    this.removeFunction(signature);
    this.#config = { ...this.#config, functions: { ...this.#config.functions, ...added } };
  }

  removeFunction(name: string): void {
    this.#config = { ...this.#config, functions: without(this.#config.functions, [name], functionName) };
  }

  /** The signatures of the custom functions. */
  listFunctions(): string[] {
    return Object.keys(this.#config.functions);
  }

  /** Adds or replaces presets. A blank value removes one. */
  setVariables(variables: VariableValues): void {
    const added = validate(styleOptions.variables, variables, 'INVALID_OPTIONS');
    const kept = without(this.#config.variables, Object.keys(variables), canonicalName);
    this.#config = { ...this.#config, variables: { ...kept, ...added } };
  }

  removeVariable(name: string): void {
    this.setVariables({ [name]: '' });
  }

  /** The presets, each as the text of a Sass expression. */
  listVariables(): Record<string, string> {
    return { ...this.#config.variables };
  }

  /** Ends the Sass processes. Compiles that are running reject. */
  close(): Promise<void> {
    return this.#pool.close();
  }

  async #compile(given: Pick<Job, 'text' | 'syntax'> & CompileFileOptions & { path: string }): Promise<CompileResult> {
    const config = this.#config;
    const source = this.#fromRoot(given.path);
    const target = given.target ? this.#fromRoot(given.target) : source.replace(/(\.(s[ac]|c)ss)?$/, '.css');
    const { sheet, error } = await compileStylesheet(this.#pool, config, { ...given, source, target });
    if (error) throw error;
    const { css, map } = attachMap(sheet.css, sheet.map, target, config);
    return { css, sourceMap: map, files: sheet.files, warnings: sheet.warnings, assets: sheet.assets };
  }

  /** An absolute path may lead to the root through a symbolic link. */
  #fromRoot(file: string): string {
    const root = realPath(this.#config.root);
    const absolute = path.isAbsolute(file) ? path.join(realPath(path.dirname(file)), path.basename(file)) : file;
    return relative(root, path.resolve(root, absolute));
  }
}

function without<T>(record: Record<string, T>, names: string[], canonical: typeof canonicalName): Record<string, T> {
  const gone = new Set(names.map(canonical));
  return Object.fromEntries(Object.entries(record).filter(([key]) => !gone.has(canonical(key))));
}
