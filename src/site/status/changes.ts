// Turns the dependencies that have changed into reasons for an admin: this file was added, changed or removed.
import path from 'node:path';
import type { Roots } from '../../compiler/config/index.ts';
import { type Dependency, splitContentGlob, splitGlob, splitQuestion, urlAskedFor } from '../../compiler/load/index.ts';
import type { Change } from '../../shared/types/index.ts';

/** One change for each file. `before` has the recorded value of each dependency in `differences`. */
export function describeChanges(
  roots: Roots,
  differences: readonly Dependency[],
  before: ReadonlyMap<string, string | null>,
): Change[] {
  const changes = differences.map((dependency) => describe(roots, dependency, before.get(dependency[0]) ?? null));
  return [...new Map(changes.map((change) => [change.file, change])).values()];
}

function describe(roots: Roots, [question, now]: Dependency, before: string | null): Change {
  const [kind, subject] = splitQuestion(question);
  if (kind === 'importer') return { kind: 'changed', file: roots.scrub(urlAskedFor(subject)) };
  if (kind === 'file' || kind === 'allowed' || kind === 'package') {
    const change = now === null ? 'removed' : before === null ? 'added' : 'changed';
    return { kind: change, file: roots.name(roots.absolute(subject)) };
  }
  // The value of any other dependency lists the files that a search has found, one on each line.
  const [found, foundNow] = [before?.split('\n') ?? [], now?.split('\n') ?? []];
  const added = foundNow.find((name) => !found.includes(name));
  const name = added ?? found.find((one) => !foundNow.includes(one)) ?? '';
  return { kind: added ? 'added' : 'removed', file: roots.name(path.join(searchedFolder(roots, question), name)) };
}

function searchedFolder(roots: Roots, question: string): string {
  const [kind, subject] = splitQuestion(question);
  if (kind === 'content') return roots.absolute(splitContentGlob(subject)[0]);
  return kind === 'glob' ? splitGlob(roots.absolute(subject))[0] : path.dirname(roots.absolute(subject));
}
