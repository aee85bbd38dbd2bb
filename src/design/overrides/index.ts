// Applies a design to the texts that Sass gets: presets, overrides, custom SCSS and uploads.

export { parseReference, type Reference, referenceTo } from '../../shared/references.ts';
export { partsOfId } from '../../shared/token-id.ts';
export { anchorAt, keyOfName, type Site, sitesIn } from './anchors.ts';
export { editOfLiteral, editsAt, PROBE_FUNCTION, PROBE_PROPERTY } from './edits.ts';
export { fileOfSource, freeId, naturalId, tokenId } from './ids.ts';
export { isStandalone, NO_PLAN, Placement } from './placement.ts';
export { resolveReference } from './references.ts';
export { type Loaded, namesakeFinder } from './review.ts';
