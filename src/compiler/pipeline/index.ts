// Compiles one entry to CSS, through Sass and the plugins.

export { rawDirectiveIn } from './diagnostics/raw-directives.ts';
export { readinessOf } from './diagnostics/readiness.ts';
export { mayDependOnVersion, versionInManifest } from './diagnostics/versions.ts';
export { MAX_KEPT } from './diagnostics/warnings.ts';
export { isMalformedCss } from './steps.ts';
export { type CompileOutcome, compileStylesheet, filesOf, type Stylesheet } from './stylesheet.ts';
