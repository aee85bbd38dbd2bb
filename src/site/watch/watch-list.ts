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
  const extended = [...variantsIn(snapshot).values()].flatMap(({ targets }) =>
    targets.filter(({ config, base }) => config.customScss !== base.config.customScss),
  );
  const records = [...snapshot.records, ...extended];
  const roots = new Roots(config);
  const list = new Map<string, Set<string>>();
  const add = (file: string, top: string): void => {
    for (const step of ancestors(file)) {
      const folder = path.dirname(step);
      const names = list.get(folder) ?? new Set();
      if (names.has(path.basename(step))) return;
      list.set(folder, names.add(path.basename(step)));
      if (isInside(folder, top)) return;
    }
  };

  // A deploy may repoint a link anywhere on the way to the theme.
  for (const given of [config.root, config.parentRoot ?? config.root]) {
    for (const step of ancestors(given)) if (step === given || realPath(step) !== step) add(step, step);
  }
  const questions = records.flatMap(({ pair, output }) => [
    questionOf('file', pair.scssPath),
    ...(lastInputs(output)?.facts.map(([question]) => question) ?? []),
  ]);
  for (const [kind, subject] of [...new Set(questions)].map(splitQuestion)) {
    if (kind === 'importer' || kind === 'package') continue;
    if (kind === 'content') {
      const [base, glob] = splitContentGlob(subject);
      for (const folder of foldersOfContent(roots.absolute(base), glob)) add(path.join(folder, ANY_NAME), roots.theme);
      continue;
    }
    const file = roots.absolute(subject);
    if (kind === 'glob') {
      for (const folder of foldersOfGlob(file)) add(path.join(folder, ANY_NAME), roots.theme);
      continue;
    }
    add(kind === 'file' || kind === 'allowed' ? file : path.join(file, '_index.scss'), roots.theme);
    if (kind === 'load') add(path.join(path.dirname(file), `_${path.basename(file)}`, '_index.scss'), roots.theme);
    if (kind === 'file') add(realPath(file), roots.theme);
  }
  const output = realPath(outputDir);
  for (const { pair } of records) add(path.join(output, pair.cssPath), output);
  return list;
}
