import type { Parameter, Sql } from '../sql/database.ts';

const LARGEST_BATCH = 256;

/**
 * Runs a statement for many rows in a few round trips. `statement` is given their placeholders: `(?, ?), (?, ?)`.
 * A batch's size is a power of two, so that there are few distinct statements for SQLite to keep.
 */
export async function inBatches<Row = never>(
  sql: Sql,
  statement: (placeholders: string) => string,
  rows: readonly (readonly Parameter[])[],
): Promise<Row[]> {
  const results: Row[][] = [];
  for (let start = 0, size = LARGEST_BATCH; start < rows.length; start += size) {
    while (start + size > rows.length) size /= 2;
    const batch = rows.slice(start, start + size);
    const placeholders = batch.map((row) => `(${row.map(() => '?').join(', ')})`).join(', ');
    results.push(await sql<Row>(statement(placeholders), ...batch.flat()));
  }
  return results.flat();
}
