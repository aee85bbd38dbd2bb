// Applies a design to the texts that Sass gets: presets, overrides, custom SCSS and uploads.

export { anchorAt, keyOfName, type Site, sitesIn } from './anchors.ts';
export { editOfLiteral, editsAt, PROBE_FUNCTION, PROBE_PROPERTY } from './edits.ts';
export { fileOfSource, freeId, naturalId, partsOfId, tokenId } from './ids.ts';
export { isStandalone, NO_PLAN, Placement } from './placement.ts';
export { parseReference, type Reference, referenceTo, resolveReference } from './references.ts';
export { type Loaded, namesakeFinder } from './review.ts';
