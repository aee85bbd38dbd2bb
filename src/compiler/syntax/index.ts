// Reads and patches the text of stylesheets. It does no I/O.

export { type Reference, relativeReferences, withoutText } from './css-scan.ts';
export { parseCss } from './css-tree.ts';
export { type Insertion, Patch } from './patch.ts';
export { canonicalName, parseScss, type Statement, statementsOf } from './statements.ts';
export { relativeUrls, splitUrl } from './urls.ts';
