import path from 'node:path';
import { Roots } from '../../compiler/config/index.ts';
import {
  foldersOfContent,
  foldersOfGlob,
  questionOf,
  splitContentGlob,
  splitQuestion,
} from '../../compiler/load/index.ts';
import { realPath } from '../../files/disk.ts';
import { ancestors, isInside } from '../../shared/paths.ts';
import { remember } from '../../shared/remember.ts';
import { type Snapshot, variantsIn } from '../config/snapshot.ts';
import { lastInputs } from '../status/freshness.ts';

/** Stands for every name in a folder. Where an import has wildcards, a new folder matters too. */
export const ANY_NAME = '*';

/**
 * Maps each folder to watch to the names in it that matter besides stylesheets. The list comes from the recorded
 * dependencies, so it covers files that Sass tried and did not find. To notice a folder being created or replaced, we
 * watch for its name in its parent.
 */
export function watchList(snapshot: Snapshot): Map<string, Set<string>> {
  const { config, outputDir } = snapshot;
  // SCSS that a variant adds to a pair can load files that the site does not.
  const extended = [...variantsIn(snapshot).values()].flatMap((variant) =>
    variant.targets.filter(({ config, base }) => config.customScss !== base.config.customScss),
  );
  const targets = [...snapshot.targets, ...extended];
  const roots = new Roots(config);
  const list = new Map<string, Set<string>>();
  // Watches for `file`, and for each folder on the way to it, up to the one that contains `top`.
  const add = (file: string, top: string): void => {
    for (const step of ancestors(file)) {
      const folder = path.dirname(step);
      const names = remember(list, folder, () => new Set());
      if (names.has(path.basename(step))) return;
      names.add(path.basename(step));
      if (isInside(folder, top)) return;
    }
  };

  // A deploy may repoint a link anywhere on the way to the theme.
  for (const given of [config.root, config.parentRoot ?? config.root]) {
    for (const step of ancestors(given)) if (step === given || realPath(step) !== step) add(step, step);
  }
  const questions = targets.flatMap(({ pair, output }) => [
    questionOf('file', pair.scssPath),
    ...(lastInputs(output)?.facts.map(([question]) => question) ?? []),
  ]);
  for (const question of new Set(questions)) for (const file of pathsBehind(question, roots)) add(file, roots.theme);
  const output = realPath(outputDir);
  for (const { pair } of targets) add(path.join(output, pair.cssPath), output);
  return list;
}

/** The paths at which a change could give one dependency another value. */
function pathsBehind(question: string, roots: Roots): string[] {
  const [kind, subject] = splitQuestion(question);
  const anythingIn = (folder: string): string => path.join(folder, ANY_NAME);
  if (kind === 'importer' || kind === 'package') return [];
  if (kind === 'content') {
    const [base, glob] = splitContentGlob(subject);
    return foldersOfContent(roots.absolute(base), glob).map(anythingIn);
  }
  const file = roots.absolute(subject);
  if (kind === 'glob') return foldersOfGlob(file).map(anythingIn);
  if (kind === 'file') return [file, realPath(file)];
  if (kind === 'allowed') return [file];
  // A load can also mean the index file of a folder.
  const folders = kind === 'load' ? [file, path.join(path.dirname(file), `_${path.basename(file)}`)] : [file];
  return folders.map((folder) => path.join(folder, '_index.scss'));
}
