// The face of `theme-scss/compiler`. It loads no database and no server.
import { Compiler } from './compiler.ts';
import type { CompilerOptions } from './config.ts';

export {
  SassArgumentList,
  SassBoolean,
  SassCalculation,
  SassColor,
  SassFunction,
  SassList,
  SassMap,
  SassMixin,
  SassNumber,
  SassString,
  sassFalse,
  sassNull,
  sassTrue,
  Value,
} from 'sass-embedded';
export type { BuildOptions, BuiltFile } from './build.ts';
export type { CompileResult } from './compiler.ts';
export type { CompileContext } from './context.ts';
export type { CustomImporter } from './custom-importer.ts';
export type { Diagnostic } from './diagnostic.ts';
export { fileLoader } from './file-loader.ts';
export type { CustomFunction } from './functions.ts';
export { jsonManifest } from './json-manifest.ts';
export type { BuildContext, Hooks, Plugin, Sheet } from './plugin.ts';
export type { Compiler, CompilerOptions };

/** A compiler with warm Sass processes, which start on first use. */
export function createCompiler(options: CompilerOptions = {}): Compiler {
  return new Compiler(options);
}
