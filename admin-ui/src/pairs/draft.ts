import type { Pair, PairInput } from '../../../src/shared/types/index.ts';
import type { SuggestedPair } from '../../../src/shared/types/suggestion.ts';
import { messageAt } from '../request.ts';

/** The parts of a pair that the form edits. */
const FIELDS = ['scssPath', 'cssPath', 'version', 'context', 'media', 'outputStyle', 'direction', 'linkedAs'] as const;

/** One pair in the form. */
export interface Row {
  /** Stays with the row through edits and moves, and so does the focus. */
  readonly key: number;
  readonly values: Pair;
  /** The saved pair that the row started from, or null for a new row. */
  readonly saved: Pair | null;
  readonly errors: Readonly<Partial<Record<keyof Pair, string>>>;
  /** The load paths that a proposed pair needs. They are saved with it. */
  readonly loadPaths?: readonly string[];
  /** The `cssPath` for which the admin has been warned that saving replaces a file. */
  readonly replaces?: string | undefined;
}

const BLANK: Pair = { scssPath: '', cssPath: '', version: '1.0.0', context: 'frontend' };

let lastKey = 0;

/** A row that shows `saved`, or a blank one. */
export function rowOf(saved: Pair | null, key: number = ++lastKey): Row {
  return { key, values: saved ?? BLANK, saved, errors: {} };
}

/** Rows from an earlier page load, with keys that no row of this one has. */
export function withNewKeys(rows: readonly Row[]): Row[] {
  return rows.map((row) => ({ ...row, key: ++lastKey }));
}

/** A new row that holds a proposal. */
export function proposedRow(
  { recommended, replaces, reason, guess, ...pair }: SuggestedPair,
  loadPaths: readonly string[],
): Row {
  return { ...rowOf(null), values: { ...BLANK, ...pair }, loadPaths, replaces: replaces ? pair.cssPath : undefined };
}

/** The row with a new value in one field, and without that field's error. */
export function edited(row: Row, name: keyof Pair, value: Pair[keyof Pair]): Row {
  return { ...row, values: { ...row.values, [name]: value }, errors: { ...row.errors, [name]: undefined } };
}

/** Whether the row differs from the pair that it started from. */
export function isEdited(row: Row): boolean {
  return editedFields(row).length > 0;
}

/** Values are compared as JSON, since one of them is a list. */
function editedFields({ values, saved }: Row): (keyof Pair)[] {
  return FIELDS.filter((field) => JSON.stringify(values[field]) !== JSON.stringify(saved?.[field]));
}

/** Whether the admin has been told that saving the row replaces a file. */
export function isReplacing({ values, replaces }: Row): boolean {
  return replaces === values.cssPath;
}

/** Whether saving the rows would change `pairs`. */
export function isDirty(rows: readonly Row[], pairs: readonly Pair[]): boolean {
  return (
    rows.length !== pairs.length || rows.some((row, at) => isEdited(row) || row.saved?.cssPath !== pairs[at]?.cssPath)
  );
}

/** The rows after the server's pairs went from `before` to `after`: what the admin edited stays, the rest follows. */
export function rebase(rows: readonly Row[], before: readonly Pair[], after: readonly Pair[]): Row[] {
  if (!isDirty(rows, before)) {
    return after.map((pair) => rowOf(pair, rows.find(({ saved }) => saved?.cssPath === pair.cssPath)?.key));
  }
  const added = after.filter((pair) => !before.some(({ cssPath }) => cssPath === pair.cssPath));
  const kept = rows.flatMap((row) => {
    // A new pair can be this row in two ways: our save went through and its answer was lost, or another admin renamed it.
    const isSuccessor = ({ scssPath, cssPath }: Pair): boolean =>
      cssPath === row.values.cssPath || scssPath === row.saved?.scssPath;
    const saved = after.find(({ cssPath }) => cssPath === row.saved?.cssPath) ?? added.find(isSuccessor);
    if (!saved) return isEdited(row) ? { ...row, saved: null } : [];
    const edits = editedFields(row);
    return {
      ...row,
      saved,
      values: { ...saved, ...Object.fromEntries(edits.map((field) => [field, row.values[field]])) },
    };
  });
  const unclaimed = added.filter((pair) => !kept.some(({ saved }) => saved === pair));
  return [...kept, ...unclaimed.map((pair) => rowOf(pair))];
}

/** The rows with the one at `from` moved to `to`. */
export function move(rows: readonly Row[], from: number, to: number): Row[] {
  return rows.toSpliced(from, 1).toSpliced(to, 0, ...rows.slice(from, from + 1));
}

/** The rows with a refusal's messages at their fields. */
export function withErrors(rows: readonly Row[], fields: Readonly<Record<string, string>>): Row[] {
  return rows.map((row, at) => ({
    ...row,
    errors: Object.fromEntries(FIELDS.map((field) => [field, messageAt(fields, `pairs.${at}.${field}`)])),
  }));
}

/** What the server needs to save a row. */
export function inputOf({
  values: { scssPath, cssPath, version, context, media, outputStyle, direction, linkedAs },
  saved,
}: Row): PairInput {
  return {
    scssPath,
    cssPath,
    context,
    media: media ?? null,
    outputStyle: outputStyle ?? null,
    direction: direction ?? null,
    linkedAs: linkedAs?.filter((url) => url.trim() !== '') ?? null,
    version: version.trim() || undefined,
    previousVersion: saved?.version,
    previousCssPath: saved?.cssPath,
  };
}
