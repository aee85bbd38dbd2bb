// Resolves imports, and records what a compile depends on.

export { foldersOfContent, splitContentGlob } from './content-globs.ts';
export { foldersBelow, foldersOfGlob, splitGlob, visibleEntries } from './globs.ts';
export { urlAskedFor } from './importer-questions.ts';
export {
  type Dependency,
  digestOf,
  filesRead,
  hashesRead,
  type Inputs,
  mergeInputs,
  questionOf,
  splitQuestion,
} from './inputs.ts';
export { SOURCE_EXTENSIONS } from './lookup.ts';
export { dependenciesIn } from './missing-import.ts';
export { findAsBundlersDo, findBeside, findByGlob, findByName, type LoadRequest } from './resolver.ts';
export { readAllowed, syntaxOf } from './sources.ts';
export { DependencyTracker } from './tracker.ts';
