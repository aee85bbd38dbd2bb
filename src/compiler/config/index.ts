// The options of a compile, and the folders that it may read.
export { type CompilerOptions, type Config, resolveConfig, settingsHash } from './config.ts';
export type { Job } from './job.ts';
export {
  absoluteFolder,
  callable,
  engineOptions,
  expressionsBy,
  folder,
  lastingTargets,
  loadBrowserslist,
  styleOptions,
  usablePartOf,
  withPlainSpaces,
} from './options.ts';
export type { Plugin } from './plugin.ts';
export { type Demand, type Purpose, treatmentOf } from './purpose.ts';
export { Roots, sassPath, VENDOR_FOLDER } from './roots.ts';
export type {
  CssStep,
  RunSass,
  SassResult,
  Source,
  SourceEdits,
  SourceTransform,
  TransformContext,
  TransformHooks,
} from './transform.ts';
