// The larger parts of editing and of History. Load them with `import()`: a host that only links its stylesheets needs none.
export { revertIntent } from '../journal/revert.ts';
export { anchorCompletion } from './anchoring.ts';
export { restore } from './restore.ts';
export { activityIn, historyOf, timelineOf } from './timeline.ts';
