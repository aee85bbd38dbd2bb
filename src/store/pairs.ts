// The table of pairs, and what becomes of a target's history when its pair comes or goes.
import { inBatches } from './batches.ts';
import { dropBuilds } from './builds.ts';
import type { Sql } from './database.ts';
import type { StoredPair } from './store.ts';

/** The revision of a target whose pair has been removed. No read sees it. */
export const REMOVED = -1;

const COLUMNS: Record<keyof StoredPair, string> = {
  scssPath: 'scss_path',
  cssPath: 'css_path',
  version: 'version',
  context: 'context',
  media: 'media',
  outputStyle: 'output_style',
  baseVersion: 'base_version',
};
const FIELDS = Object.keys(COLUMNS) as (keyof StoredPair)[];

/** The stored pairs, in their order. */
export async function pairsOf(sql: Sql): Promise<StoredPair[]> {
  const columns = Object.entries(COLUMNS).map(([field, column]) => `${column} AS "${field}"`);
  const rows = await sql<object>(`SELECT ${columns.join(', ')} FROM pairs ORDER BY position`);
  // An optional field that is not set is null in the table, and absent from the pair.
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as StoredPair);
}

/**
 * A pair that is removed takes its builds with it, so that the database stays bounded. Its CSS file stays. So does CSS
 * that was found at its target, which is in the history again when the target gets a new pair.
 */
export async function replacePairs(
  sql: Sql,
  revision: number,
  update: (stored: readonly StoredPair[]) => readonly StoredPair[],
): Promise<void> {
  const before = await pairsOf(sql);
  const after = update(before);
  await sql('DELETE FROM pairs');
  await inBatches(
    sql,
    (rows) => `INSERT INTO pairs (${Object.values(COLUMNS).join(', ')}, position) VALUES ${rows}`,
    after.map((pair, at) => [...FIELDS.map((field) => pair[field] ?? null), at]),
  );
  const kept = new Set(after.map(({ cssPath }) => cssPath));
  for (const { cssPath } of before.filter((pair) => !kept.has(pair.cssPath))) {
    await dropBuilds(sql, cssPath, 0, null);
    await sql(
      'UPDATE outputs SET revision = ?, generation = 0, build_id = NULL, standing = NULL WHERE css_path = ?',
      ...[REMOVED, cssPath],
    );
  }
  await sql('DELETE FROM outputs WHERE revision = ? AND css_path NOT IN (SELECT css_path FROM builds)', REMOVED);
  await sql(
    'UPDATE outputs SET revision = ? WHERE revision = ? AND css_path IN (SELECT css_path FROM pairs)',
    ...[revision, REMOVED],
  );
}
