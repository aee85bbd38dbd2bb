// Resolves imports, and records what a compile depends on.

export { urlAskedFor } from './importer-questions.ts';
export { type Dependency, digestOf, filesRead, type Inputs, splitQuestion } from './inputs.ts';
export { SOURCE_EXTENSIONS } from './lookup.ts';
export { readAllowed, syntaxOf } from './sources.ts';
export { DependencyTracker } from './tracker.ts';
