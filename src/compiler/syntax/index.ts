// Reads and patches the text of stylesheets. It does no I/O.

export { type FetchedUrl, fetchedUrls, hasRules, relativeReferences, splitBlocks } from './css-scan.ts';
export { appendCustom, headingOf, joinCustom, withoutDeployed } from './custom-scss.ts';
export { type Load, loadsIn, namespaceOf, readsFile } from './loads.ts';
export { MaskedText, type Span } from './masked-text.ts';
export { flatten, masked, type OutlineNode, outline, parseScss } from './outline.ts';
export { type Blame, type Insertion, Patch } from './patch.ts';
export { isRootSelector, placesOf, placesQuery, type ValuePlace } from './places.ts';
export { Query, type SourceText } from './query.ts';
export { canonicalName, type Statement, statementsOf } from './statements.ts';
export { parseCss, relativeUrls, splitUrl } from './urls.ts';
export { ValueEdit } from './value-edit.ts';
