import { hashOf } from '../../shared/hash.ts';
import type { Rule } from './lookup.ts';

/**
 * The kinds of question that a compile asks, and their answers:
 *
 * - `file`: the hash of a file's content.
 * - `use`, `import`: the files that this rule finds for a path.
 * - `load`: the same for a load that Sass resolved by itself, of which we know neither the rule nor the spelling.
 * - `glob`, `content`: the files that match a load with wildcards, or the glob of a PostCSS plugin.
 * - `package`: the release of a package that a PostCSS plugin has used.
 * - `allowed`: whether a path is inside the read boundary.
 * - `importer`: what a custom importer has answered.
 */
export type DependencyKind = 'file' | Rule | 'load' | 'glob' | 'content' | 'package' | 'allowed' | 'importer';

/** A question as `kind:path`, with the path relative to the theme, and the answer that the compile got. */
export type Dependency = readonly [question: string, answer: string | null];

/**
 * Everything that a compile's result depends on. It holds no absolute path and no date, so it means the same after
 * a copy, a checkout or a deploy, and on another server. The result is fresh while every answer stays the same.
 */
export interface Inputs {
  readonly source: string;
  /** A hash of the settings and of the engine's version. */
  readonly settings: string;
  /** The recorded dependencies. The key is named `facts` because stored data uses that name. */
  readonly facts: readonly Dependency[];
}

/** Builds the stored form of a question. `subject` is a path relative to the theme, or an importer call as JSON. */
export function questionOf(kind: DependencyKind, subject: string): string {
  return `${kind}:${subject}`;
}

/** The inverse of `questionOf`. */
export function splitQuestion(question: string): [kind: DependencyKind, subject: string] {
  const colon = question.indexOf(':');
  return [question.slice(0, colon) as DependencyKind, question.slice(colon + 1)];
}

/** The hash of each file that a compile read, by its path relative to the theme. */
export function hashesRead({ facts }: Inputs): Map<string, string> {
  const hashes = new Map<string, string>();
  for (const [question, answer] of facts) {
    const [kind, file] = splitQuestion(question);
    if (kind === 'file' && answer !== null) hashes.set(file, answer);
  }
  return hashes;
}

/** The files that a compile read, relative to the theme. */
export function filesRead(inputs: Inputs): string[] {
  return [...hashesRead(inputs).keys()];
}

/** Adds to `inputs` the dependencies of `earlier` that it lacks. */
export function mergeInputs(earlier: Inputs, inputs: Inputs): Inputs {
  return { ...inputs, facts: [...new Map([...earlier.facts, ...inputs.facts])] };
}

/** A hash of `inputs` that does not depend on the order in which the dependencies were recorded. */
export function digestOf({ source, settings, facts }: Inputs): string {
  const lines = facts.map((dependency) => dependency.join('=')).sort();
  return hashOf(`${source}\n${settings}\n${lines.join('\n')}`);
}
