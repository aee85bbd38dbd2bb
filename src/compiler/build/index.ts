// The standalone compiler, builds, compiling on request, and the bundled plugins.

export { BuildRun } from './build-run.ts';
export { CompileCache } from './compile-cache.ts';
export type { CompileResult } from './compiler.ts';
export { fileLoader } from './file-loader.ts';
export { OnDemand } from './on-demand.ts';

/** Loads the standalone compiler. A site compiles its pairs without it, so it is not imported with the rest. */
export function loadCompiler(): Promise<typeof import('./compiler.ts')> {
  return import('./compiler.ts');
}
