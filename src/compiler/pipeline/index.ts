// Takes one entry to its CSS.
export { type Attempt, compileStylesheet, filesOf, type Stylesheet } from './stylesheet.ts';
export { isInPackage, MAX_KEPT } from './warnings.ts';
