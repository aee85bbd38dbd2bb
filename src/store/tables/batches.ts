import type { Parameter, Sql } from '../sql/database.ts';

const LARGEST_BATCH = 256;

/**
 * Runs a statement for many rows in a few round trips. Its `…` stands for them, and becomes `(?, ?), (?, ?)`.
 * A batch's size is a power of two, because SQLite keeps each distinct statement prepared.
 */
export async function inBatches<Row = never>(
  sql: Sql,
  statement: string,
  rows: readonly (readonly Parameter[])[],
): Promise<Row[]> {
  const results: Row[][] = [];
  for (let start = 0, size = LARGEST_BATCH; start < rows.length; start += size) {
    while (start + size > rows.length) size /= 2;
    const batch = rows.slice(start, start + size);
    const placeholders = batch.map((row) => `(${row.map(() => '?').join(', ')})`).join(', ');
    results.push(await sql<Row>(statement.replace('…', placeholders), ...batch.flat()));
  }
  return results.flat();
}

/** As `inBatches`, for the single values of an `IN (…)`. */
export function inList<Row = never>(sql: Sql, statement: string, values: readonly Parameter[]): Promise<Row[]> {
  const rows = values.map((value) => [value]);
  return inBatches(sql, statement, rows);
}
