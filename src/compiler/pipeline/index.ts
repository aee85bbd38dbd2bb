// Compiles one entry to CSS, through Sass and the plugins.
export { type CompileOutcome, compileStylesheet, filesOf, type Stylesheet } from './stylesheet.ts';
export { MAX_KEPT } from './warnings.ts';
