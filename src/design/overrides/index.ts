// Finds the place of each override in the sources, writes the override there, and reviews whether it took effect.

export { keyOfName, namesakeFinder, type Occurrence } from './anchors.ts';
export { withPicturesDecoded } from './base64-svg.ts';
export { declarationsOf } from './declarations.ts';
export { assignOverride, editOfLiteral, editOfWritten } from './edits.ts';
export { familiesIn, usesFontOf } from './font-imports.ts';
export { fileOfSource, freeId, tokenId } from './ids.ts';
export { type Literal, literalsOf, literalsQuery } from './literals.ts';
export { isStandalone, NO_PLAN, Placement } from './placement.ts';
export { resolveReference } from './references.ts';
export { familyOf, isWrittenId, literalsInRules, prepareLiterals, writtenIdOf } from './written.ts';
