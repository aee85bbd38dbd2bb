import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Pool } from '../../compiler/engine/index.ts';
import { DependencyTracker, filesRead, readAllowed, syntaxOf } from '../../compiler/load/index.ts';
import { compileStylesheet } from '../../compiler/pipeline/index.ts';
import { canonicalName, type Statement, statementsOf } from '../../compiler/syntax/index.ts';
import { decode } from '../../files/decode.ts';
import type { Variable } from '../../shared/types/index.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { librariesOf } from '../../site/inventory/libraries.ts';
import { knownInputs } from '../../site/status/freshness.ts';
import { fileOf } from './rows.ts';
import { searchByWords } from './search.ts';

type DeclaredVariable = NonNullable<Statement['variable']>;
type Unresolved = Omit<Variable, 'resolved'>;

const MAX_FROM_LIBRARIES = 100;

/** Cached by the file's hash, since libraries have many files that seldom change. */
const parsed = new LRUCache<string, readonly DeclaredVariable[]>({ max: 2000 });

/** The theme's own variables, and those of libraries that have a preset; or all that match `search`. */
export async function findVariables(pool: Pool, snapshot: Snapshot, search: string): Promise<Variable[]> {
  const all = await declaredIn(
    await filesOfPairs(pool, snapshot),
    new DependencyTracker(snapshot.config),
    await librariesOf(snapshot.config),
  );
  const presets = new Map(
    Object.entries(snapshot.settings.variables).map(([name, value]) => [canonicalName(name), value]),
  );
  const variables = [...all.values()];
  const wanted = search.trim() !== '';
  const found = wanted
    ? searchByWords(variables, search, ({ comment }) => comment)
    : variables.filter(({ name, library }) => !library || presets.has(canonicalName(name)));
  return [
    ...variables.filter((variable) => !variable.library && found.includes(variable)),
    ...found.filter(({ library }) => library).slice(0, wanted ? MAX_FROM_LIBRARIES : undefined),
  ].map((variable) => ({ ...variable, resolved: resolve(variable.default, all, presets) }));
}

/** A pair that has never been compiled is compiled now, only to learn which files it reads. */
async function filesOfPairs(pool: Pool, { records, config }: Snapshot): Promise<Set<string>> {
  const inputs = records.map(async ({ pair: { scssPath: source, cssPath: target }, output }) => {
    const known = knownInputs(output);
    return known?.source === source
      ? known
      : (await compileStylesheet(pool, config, { source, target, purpose: 'inspect' })).inputs;
  });
  return new Set((await Promise.all(inputs)).flatMap((one) => (one ? filesRead(one) : [])));
}

/** Collects the variables by canonical name. The first declaration wins, but the theme's wins over a library's. */
async function declaredIn(
  files: Set<string>,
  tracker: DependencyTracker,
  isLibrary: (file: string) => boolean,
): Promise<Map<string, Unresolved>> {
  const all = new Map<string, Unresolved>();
  for (const file of [...files].filter((name) => /\.s[ac]ss$/.test(name))) {
    const { file: path, library } = fileOf(tracker.roots.absolute(file), { roots: tracker.roots, isLibrary });
    for (const { name, value, comment } of await variablesOf(tracker, tracker.roots.absolute(file))) {
      const first = all.get(canonicalName(name));
      if (first && (library || !first.library)) continue;
      all.delete(canonicalName(name));
      all.set(canonicalName(name), { name, default: value, comment, file: path, library });
    }
  }
  return all;
}

async function variablesOf(tracker: DependencyTracker, file: string): Promise<readonly DeclaredVariable[]> {
  const key = `${tracker.hash(file)} ${syntaxOf(file)}`;
  const known = parsed.get(key);
  if (known) return known;
  await setImmediate();
  try {
    const { text } = decode(readAllowed(tracker, file));
    const statements = text.includes('default') ? statementsOf(text, syntaxOf(file)) : [];
    const variables = statements.flatMap(({ variable }) => variable ?? []);
    parsed.set(key, variables);
    return variables;
  } catch {
    // A file that is gone or broken offers nothing, and the pair's own error says why.
    return [];
  }
}

function resolve(value: string, all: ReadonlyMap<string, { default: string }>, presets: Map<string, string>): string {
  const seen = new Set<string>();
  let resolved = value;
  while (!seen.has(resolved)) {
    seen.add(resolved);
    const name = canonicalName(/^(?:[\w-]+\.)?(\$[^\s,]+)$/.exec(resolved)?.[1] ?? '');
    resolved = presets.get(name) ?? all.get(name)?.default ?? resolved;
  }
  return resolved;
}
