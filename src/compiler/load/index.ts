// Resolves imports, and records what a compile depends on.

export { urlAskedFor } from './custom-importers.ts';
export { foldersBelow, foldersOfContent, foldersOfGlob, splitContentGlob, splitGlob, visibleEntries } from './globs.ts';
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
export { dependenciesIn } from './packages.ts';
export { findAsBundlersDo, findBeside, findByGlob, findByName, type LoadRequest } from './resolver.ts';
export { readAllowed, syntaxOf } from './sources.ts';
export { DependencyTracker } from './tracker.ts';
