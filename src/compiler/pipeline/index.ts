// Compiles one entry to CSS, through Sass and the plugins.

export { rawDirectiveIn } from './diagnostics/raw-directives.ts';
export { readinessOf } from './diagnostics/readiness.ts';
export { mayDependOnVersion, versionInManifest } from './diagnostics/versions.ts';
export { MAX_KEPT } from './diagnostics/warnings.ts';
export type { CompileOutcome, Stylesheet } from './sheet.ts';
export { isMalformedCss } from './steps.ts';
export { compileStylesheet, filesOf } from './stylesheet.ts';
