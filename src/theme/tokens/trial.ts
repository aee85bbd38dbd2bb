import type { Pool } from '../../compiler/engine/index.ts';
import { type Attempt, compileStylesheet, type Stylesheet } from '../../compiler/pipeline/index.ts';
import { canonicalName } from '../../compiler/syntax/index.ts';
import { formatBriefly } from '../../shared/diagnostic.ts';
import { type CompileError, type Problem, ThemeScssError } from '../../shared/error.ts';
import type { Settings } from '../../shared/settings.ts';
import type { PairRecord, Snapshot } from '../config/snapshot.ts';

type Variables = Settings['variables'];

/**
 * Compiles the pairs with `draft` as their variables, and keeps nothing. If that breaks a pair that works today, it
 * throws with the variables to blame as fields. A pair that is broken anyway is left out of the result.
 */
export async function tryVariables(
  pool: Pool,
  snapshot: Snapshot,
  draft: Variables,
): Promise<[PairRecord, Stylesheet][]> {
  const saved = snapshot.config.variables;
  const compile = ({ pair, config }: PairRecord, variables: Variables): Promise<Attempt> => {
    const job = { source: pair.scssPath, target: pair.cssPath };
    return compileStylesheet(pool, { ...config, variables, sourceMap: 'none', logger: {} }, job);
  };
  const attempts = await Promise.all(
    snapshot.records.map(async (record) => ({ record, ...(await compile(record, draft)) })),
  );
  for (const { record, error } of attempts) {
    if (!error || (await compile(record, saved)).error) continue;
    const culprits = await blame((variables) => compile(record, variables), saved, draft, error);
    const fields = culprits.map(([name, cause]): [string, Problem] => [
      `variables.${name}`,
      { code: 'VARIABLE_BREAKS', params: { path: record.pair.scssPath, cause } },
    ]);
    if (fields.length > 0) throw new ThemeScssError('INVALID_INPUT', {}, { fields: Object.fromEntries(fields) });
  }
  return attempts.flatMap(({ record, sheet }) => (sheet ? [[record, sheet]] : []));
}

/** Finds the variables that broke a compile. Sass names a value that it cannot parse. Otherwise we try each alone. */
async function blame(
  compile: (variables: Variables) => Promise<Attempt>,
  saved: Variables,
  draft: Variables,
  error: CompileError,
): Promise<[name: string, cause: string][]> {
  const changed = Object.keys({ ...saved, ...draft }).filter((name) => saved[name] !== draft[name]);
  const { name, cause } = error.diagnostic.params ?? {};
  const named = error.code === 'PRESET_FAILED' && changed.find((one) => canonicalName(one) === name);
  if (named) return [[named, String(cause)]];
  const describe = (cause: CompileError): string => formatBriefly(cause.diagnostic);
  const alone = (changed.length > 1 ? changed : []).map(async (one): Promise<[string, string][]> => {
    const { [one]: _, ...others } = saved;
    const value = draft[one];
    const attempt = await compile(value === undefined ? others : { ...others, [one]: value });
    return attempt.error ? [[one, describe(attempt.error)]] : [];
  });
  const culprits = (await Promise.all(alone)).flat();
  return culprits.length > 0 ? culprits : changed.map((one) => [one, describe(error)]);
}
