// Says what is wrong with a value, and what would work.

import type { DesignEntry } from '../../design/changes.ts';
import type { CssDeclaration } from '../../design/values/grammar.ts';
import { formatBriefly } from '../../shared/diagnostic.ts';
import type { CompileError, Problem } from '../../shared/error.ts';
import type { Token } from '../../shared/types/tokens.ts';
import type { Target } from '../../site/config/target.ts';
import { readValue } from './readings.ts';

/** What a trial has found: the pair does not compile, or a browser would drop one of its declarations. */
export type Fault =
  | { readonly error: CompileError; readonly declaration?: undefined }
  | { readonly error?: undefined; readonly declaration: CssDeclaration };

/** The sizes of units in pixels, at a browser's default font size. */
const PIXELS: Readonly<Record<string, number>> = { px: 1, pt: 4 / 3, rem: 16, em: 16, '%': 0.16 };

/** The message for the field of `entry`. It offers the theme's own value as an example of one that works. */
export function problemWith(
  entry: DesignEntry,
  { error, declaration }: Fault,
  { pair }: Target,
  token: Token | undefined,
): Problem {
  const { doubt } = readValue(entry.value ?? '', token);
  if (doubt && (declaration || /unit|incompatible/i.test(error.message))) return doubt;
  const example = token && exampleFor(token, entry);
  if (declaration) {
    const params = { declaration: `${declaration.property}: ${declaration.value}` };
    return example ? { code: 'VALUE_DROPPED_TRY', params: { ...params, example } } : { code: 'VALUE_DROPPED', params };
  }
  const { code, params, line, column } = error;
  if (entry.setting === 'customScss' && code === 'CUSTOM_SCSS_FAILED') {
    const cause =
      error.advice?.code === 'EDIT_CUSTOM_SCSS' ? `${params.cause}` : `${params.cause} ${error.advice?.message}`;
    return {
      code: 'CUSTOM_SCSS_REFUSED',
      params: { cause },
      position: line === null ? undefined : { line, column: column ?? 1 },
    };
  }
  if (code === 'UNKNOWN_UPLOAD' || code === 'UPLOAD_LOST' || code === 'PAGE_VALUE') return { code, params };
  const cause = /^(PRESET|OVERRIDE)_FAILED$/.test(code) ? String(params.cause) : formatBriefly(error.diagnostic);
  const breaks = { path: pair.scssPath, cause };
  return (
    unitProblem(entry.value ?? '', cause) ??
    (example
      ? { code: 'VARIABLE_BREAKS_TRY', params: { ...breaks, example } }
      : { code: 'VARIABLE_BREAKS', params: breaks })
  );
}

/** What a preset resolves to may be as wrong as the refused value, so then only what the theme wrote can serve. */
function exampleFor({ preset, value, resolved }: Token, refused: DesignEntry): string | undefined {
  const example = preset ? value : resolved;
  return example === refused.value || example.length > 100 || /\$|^null$/.test(example) ? undefined : example;
}

/** If Sass failed on the unit of `value`, the message that offers the same size in the theme's unit. */
function unitProblem(value: string, cause: string): Problem | undefined {
  const [, amount = '', unit = ''] = /^([\d.]+)([a-z%]+)$/.exec(value) ?? [];
  const clash =
    /[\d.]([a-z%]+)\S* and -?[\d.]+([a-z%]+)\S* (?:have incompatible units|are incompatible)/.exec(cause)?.slice(1) ??
    [];
  const expected = clash.includes(unit) ? clash.find((one) => one !== unit) : undefined;
  const factor = expected ? (PIXELS[unit] ?? NaN) / (PIXELS[expected] ?? NaN) : NaN;
  if (!expected || Number.isNaN(factor)) return undefined;
  const example = `${Number((Number(amount) * factor).toFixed(4))}${expected}`;
  return { code: 'VALUE_UNIT', params: { unit, expected, example, cause } };
}
