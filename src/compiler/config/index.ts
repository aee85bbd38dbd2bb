// The options of a compile, and the folders that it may read.

export { withPlainSpaces } from '../syntax/expression.ts';
export { lastingTargets, loadBrowserslist, usablePartOf } from './browsers.ts';
export { type CompilerOptions, type Config, formerSettingsHash, resolveConfig, settingsHash } from './config.ts';
export { type Job, treatmentOf } from './job.ts';
export { absoluteFolder, callable, engineOptions, expressionsBy, folder, styleOptions } from './options.ts';
export type { Plugin } from './plugin.ts';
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
