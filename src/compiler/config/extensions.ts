// The code that users give to a compile, other than plugins: functions, importers and the logger.
import path from 'node:path';
import type * as Sass from 'sass-embedded';
import type * as Sass2 from 'sass-embedded-2';
import type { Diagnostic } from '../../shared/types/index.ts';

/** A file that is written together with a stylesheet. */
export interface Asset {
  /** Its logical name, as the manifest lists it. */
  readonly name: string;
  /** Where it goes below the public folder. `[hash]` stands for a hash of its content. */
  path: string;
  content: string | Uint8Array;
}

/** What a custom function or a plugin can do for the stylesheet that is being compiled. Paths are relative to the root. */
export interface CompileContext {
  /** The entry. */
  readonly source: string;
  /** Where its CSS will be written, below the public folder. */
  readonly target: string;
  /** Adds a warning to the result. */
  warn(message: string): void;
  /** Records a file that was read, or looked for, as a dependency: a change to it makes the CSS stale. */
  addFile(file: string): void;
  /** Reads a file inside the read boundary and records it as a dependency. Returns null if it does not exist. */
  readFile(file: string): Buffer | null;
  /** Adds `asset` to the files that are written with the CSS, and returns its URL relative to the CSS. */
  addAsset(asset: Asset): Promise<string>;
}

/** What a custom function may return: a value of either version of Sass, or a plain one that is converted. */
export type FunctionResult =
  | Sass.Value
  | Sass2.Value
  | number
  | string
  | boolean
  | null
  | undefined
  | readonly FunctionResult[]
  | { readonly [key: string]: FunctionResult };

/** A function that stylesheets can call. It gets one Sass value for each parameter of its signature. */
export type CustomFunction = (args: Sass.Value[], context: CompileContext) => FunctionResult | Promise<FunctionResult>;

/** An importer of the Sass JS API that supplies the text itself. */
export interface TextImporter extends Sass.Importer {
  /**
   * Any value that changes when the content of `url` does, such as a row's `updated_at`.
   * Without it, a freshness check calls `load` and compares the text.
   */
  version?(url: URL): unknown;
}

/** An importer in any form of the Sass JS API, sync or async. */
export type CustomImporter = TextImporter | Sass.FileImporter | Sass.NodePackageImporter;

/** Receives what stylesheets say with `@warn` and `@debug`, and Sass's deprecations. */
export interface Logger {
  warn?(message: string, diagnostic: Diagnostic): void;
  debug?(message: string, diagnostic: Diagnostic): void;
}

/** Whether `importer` supplies the text itself, as opposed to pointing at a file. */
export function isTextImporter(importer: CustomImporter): importer is TextImporter {
  return 'canonicalize' in importer && typeof importer.canonicalize === 'function';
}

/**
 * The entry-point folder of a `NodePackageImporter`, or undefined for any other value. The class has no public member
 * and keeps the folder under a symbol. `instanceof` would load Sass, and would miss a second copy of the library.
 */
export function entryPointOf(importer: unknown): string | undefined {
  const object: Record<symbol, unknown> = Object(importer);
  if ('canonicalize' in object || 'findFileUrl' in object) return undefined;
  return Object.getOwnPropertySymbols(object)
    .map((key) => object[key])
    .find((value): value is string => typeof value === 'string' && path.isAbsolute(value));
}
