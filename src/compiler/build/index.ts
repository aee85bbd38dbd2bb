// The compiler, builds, compiling on request, and the bundled plugins.

export { BuildRun } from './build-run.ts';
export { CompileCache } from './compile-cache.ts';
export { type CompileResult, Compiler } from './compiler.ts';
export { fileLoader } from './file-loader.ts';
export { OnDemand } from './on-demand.ts';
export { reuseOrCompile, type Ways } from './reuse.ts';
