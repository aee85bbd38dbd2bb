// Reads and patches the text of stylesheets. It does no I/O.

export { type Reference, relativeReferences, splitBlocks, withoutText } from './css-scan.ts';
export { parseCss } from './css-tree.ts';
export { type Load, loadsIn, namespaceOf, readsFile } from './loads.ts';
export { PROBE_FUNCTION, PROBE_PROPERTY, partsOfId } from './overrides.ts';
export { type Insertion, Patch } from './patch.ts';
export { isRootSelector, type ValuePlace } from './places.ts';
export { canonicalName, parseScss, type Statement, statementsOf } from './statements.ts';
export { relativeUrls, splitUrl } from './urls.ts';
export { MaskedText } from './values.ts';
