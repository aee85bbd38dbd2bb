// The `!default` variables that a preset can set. They are read from the text, so no Sass runs.
import { Roots } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import type { Inputs } from '../../compiler/load/index.ts';
import { compileStylesheet } from '../../compiler/pipeline/index.ts';
import { canonicalName, type SourceText, type Statement, statementsOf } from '../../compiler/syntax/index.ts';
import { sourcesOf } from '../../design/sources.ts';
import { forEachPaced } from '../../shared/pace.ts';
import type { Variable } from '../../shared/types/index.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { librariesOf } from '../../site/inventory/libraries.ts';
import { knownInputs } from '../../site/status/freshness.ts';
import { fileOf } from './rows.ts';
import { MAX_FROM_LIBRARIES, searchByWords } from './search.ts';

/** By canonical name. */
type Declared = Map<string, Omit<Variable, 'resolved'>>;

/** The theme's own variables, and those of libraries that have a preset; or all that match `search`. */
export async function findVariables(pool: Pool, snapshot: Snapshot, search: string): Promise<Variable[]> {
  const all = await declaredIn(snapshot, await inputsOfPairs(pool, snapshot));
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
async function inputsOfPairs(pool: Pool, { targets, config }: Snapshot): Promise<Inputs[]> {
  const inputs = targets.map(async ({ pair: { scssPath: source, cssPath: target }, output }) => {
    const known = knownInputs(output);
    return known?.source === source
      ? known
      : (await compileStylesheet(pool, config, { source, target, purpose: 'inspect' })).inputs;
  });
  return (await Promise.all(inputs)).filter((one) => one !== null);
}

/** The first declaration of a name wins, but the theme's wins over a library's. */
async function declaredIn(snapshot: Snapshot, inputs: readonly Inputs[]): Promise<Declared> {
  const context = { roots: new Roots(snapshot.config), isLibrary: await librariesOf(snapshot.config) };
  const all: Declared = new Map();
  await forEachPaced(await sourcesOf(snapshot, inputs), (source) => {
    const { file, library } = fileOf(source.absolute, context);
    for (const { name, value, comment } of defaultsIn(source)) {
      const first = all.get(canonicalName(name));
      if (first && (library || !first.library)) continue;
      all.delete(canonicalName(name));
      all.set(canonicalName(name), { name, default: value, comment, file, library });
    }
  });
  return all;
}

function defaultsIn({ text, syntax }: SourceText): NonNullable<Statement['variable']>[] {
  try {
    return text.includes('default') ? statementsOf(text, syntax).flatMap(({ variable }) => variable ?? []) : [];
  } catch {
    // A file that is broken offers nothing, and the pair's own error says why.
    return [];
  }
}

/** Follows a value that is only another variable's name, until one is not. */
function resolve(value: string, all: Declared, presets: ReadonlyMap<string, string>): string {
  const seen = new Set<string>();
  let resolved = value;
  while (!seen.has(resolved)) {
    seen.add(resolved);
    const name = canonicalName(/^(?:[\w-]+\.)?(\$[^\s,]+)$/.exec(resolved)?.[1] ?? '');
    resolved = presets.get(name) ?? all.get(name)?.default ?? resolved;
  }
  return resolved;
}
