import type { Pool } from '../../compiler/engine/index.ts';
import { type CompileOutcome, compileStylesheet, type Stylesheet } from '../../compiler/pipeline/index.ts';
import { canonicalName } from '../../compiler/syntax/index.ts';
import { formatBriefly } from '../../shared/diagnostic.ts';
import { type CompileError, type Problem, ThemeScssError } from '../../shared/error.ts';
import { jobOf, type PairRecord, pairConfigs, type Snapshot } from '../config/snapshot.ts';
import { changedBy, type DesignEntry, fieldOf } from './design.ts';

/**
 * Compiles `records` with `entries` applied, and keeps nothing. If that breaks a pair that works today, it throws
 * with the entries to blame as fields. A pair that is broken anyway is left out of the result.
 */
export async function tryDesign(
  pool: Pool,
  snapshot: Snapshot,
  records: readonly PairRecord[],
  entries: readonly DesignEntry[],
): Promise<[PairRecord, Stylesheet][]> {
  const compile = (record: PairRecord, applied: readonly DesignEntry[]): Promise<CompileOutcome> => {
    const config = pairConfigs(snapshot.config, { ...snapshot.design, ...changedBy(snapshot.design, applied) })(
      record.pair,
    );
    return compileStylesheet(pool, { ...config, sourceMap: 'none', logger: {} }, { ...jobOf(record), quiet: true });
  };
  const attempts = await Promise.all(records.map(async (record) => ({ record, ...(await compile(record, entries)) })));
  for (const { record, error } of attempts) {
    const suspects = entries.filter((entry) => concerns(entry, record));
    if (!error || suspects.length === 0) continue;
    const named = suspects.find((entry) => isNamedBy(error, entry));
    // Custom SCSS is refused even where the saved one is broken too, since it is the admin's to mend.
    if (named?.setting !== 'customScss' && (await compile(record, [])).error) continue;
    const culprits = named
      ? [{ entry: named, error }]
      : await blame((applied) => compile(record, applied), suspects, error);
    const fields = culprits.map(({ entry, error }) => [fieldOf(entry), problemWith(entry, error, record)]);
    throw new ThemeScssError('INVALID_INPUT', {}, { fields: Object.fromEntries(fields) });
  }
  return attempts.flatMap(({ record, sheet }) => (sheet ? [[record, sheet]] : []));
}

/** Whether an entry can change a pair's CSS. */
export function concerns({ setting, key }: DesignEntry, { pair }: PairRecord): boolean {
  return setting !== 'customScss' || key === pair.cssPath;
}

function isNamedBy({ code, params }: CompileError, { setting, key }: DesignEntry): boolean {
  if (setting === 'customScss') return code === 'CUSTOM_SCSS_FAILED';
  return setting === 'variables' && code === 'PRESET_FAILED' && canonicalName(key) === params.name;
}

/** A value that fails later, deep in a library, is found by trying each alone. */
async function blame(
  compile: (entries: readonly DesignEntry[]) => Promise<CompileOutcome>,
  suspects: readonly DesignEntry[],
  error: CompileError,
): Promise<{ entry: DesignEntry; error: CompileError }[]> {
  const alone = (suspects.length > 1 ? suspects : []).map(async (entry) => {
    const attempt = await compile([entry]);
    return attempt.error ? [{ entry, error: attempt.error }] : [];
  });
  const culprits = (await Promise.all(alone)).flat();
  return culprits.length > 0 ? culprits : suspects.map((entry) => ({ entry, error }));
}

function problemWith({ setting, value }: DesignEntry, error: CompileError, { pair }: PairRecord): Problem {
  const { code, params, line, column } = error;
  if (setting === 'customScss' && code === 'CUSTOM_SCSS_FAILED') {
    const cause =
      error.advice?.code === 'EDIT_CUSTOM_SCSS' ? `${params.cause}` : `${params.cause} ${error.advice?.message}`;
    return {
      code: 'CUSTOM_SCSS_REFUSED',
      params: { cause },
      place: line === null ? undefined : { line, column: column ?? 1 },
    };
  }
  const cause = /^(PRESET|OVERRIDE)_FAILED$/.test(code) ? String(params.cause) : formatBriefly(error.diagnostic);
  const [, amount = '', unit] = /^([\d.]+)([a-z%]+)$/.exec(value ?? '') ?? [];
  const clash =
    /[\d.]([a-z%]+)\S* and -?[\d.]+([a-z%]+)\S* (?:have incompatible units|are incompatible)/.exec(cause)?.slice(1) ??
    [];
  const expected = clash.includes(unit ?? '') ? clash.find((one) => one !== unit) : undefined;
  if (!unit || !expected) return { code: 'VARIABLE_BREAKS', params: { path: pair.scssPath, cause } };
  // A browser's default font size is 16px.
  const factor =
    ({ 'px rem': 1 / 16, 'px em': 1 / 16, 'rem px': 16, 'em px': 16 } as Record<string, number>)[
      `${unit} ${expected}`
    ] ?? 1;
  return {
    code: 'VALUE_UNIT',
    params: { unit, expected, example: `${Number((Number(amount) * factor).toFixed(4))}${expected}`, cause },
  };
}
