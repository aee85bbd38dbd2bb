// The entry point of `theme-scss/compiler`. It loads no database and no server.
import '../files/not-bundled.ts';
import { Compiler } from './build/compiler.ts';
import type { CompilerOptions } from './config/config.ts';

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
export type { Diagnostic } from '../shared/types/index.ts';
export type { BuildOptions, BuiltFile } from './build/build.ts';
export type { CompileResult } from './build/compiler.ts';
export { fileLoader } from './build/file-loader.ts';
export { jsonManifest } from './build/json-manifest.ts';
export type { CompileContext, CustomFunction, CustomImporter } from './config/extensions.ts';
export type { BuildContext, Hooks, Plugin, Sheet } from './config/plugin.ts';
export type { Compiler, CompilerOptions };

/** A compiler with warm Sass processes, which start on first use. */
export function createCompiler(options: CompilerOptions = {}): Compiler {
  return new Compiler(options);
}
