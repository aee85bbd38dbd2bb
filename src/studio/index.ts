// What the rest of the package may use of the studio. Load it with `import()`, so that a site that only links its
// stylesheets never pays for it.
export { compareBuilds } from './diff/compare.ts';
export { fontsOf } from './fonts.ts';
export { findLeftovers } from './leftovers/leftovers.ts';
export { planRestore } from './restore-plan.ts';
export { saveDesign, saveLook, saveSettings } from './saves.ts';
export { findMembers } from './tokens/members.ts';
export { Tokens } from './tokens/tokens.ts';
export { findVariables } from './tokens/variables.ts';
export { exportOf } from './transfer/export.ts';
export { jsonPieces, receiveExport } from './transfer/export-file.ts';
export { readExport } from './transfer/import.ts';
export { importWarnings } from './transfer/import-warnings.ts';
export { patchOf, redundantEntries } from './transfer/patch.ts';
export { snapshotOfDraft } from './trials/drafts.ts';
export { refuseForeignUrls } from './trials/foreign-urls.ts';
export { draftCss, previewDesign, previewVariables } from './trials/preview.ts';
export { tryEdit } from './trials/trial.ts';
