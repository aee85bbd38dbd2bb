// The table of pairs, and what becomes of a target's history when its pair comes, goes or is renamed.
import type { Sql } from '../sql/database.ts';
import { inBatches } from './batches.ts';
import { dropOutput, expiringOutputs, moveOutput, retireOutput, reviewRetired } from './outputs.ts';
import type { Edit, StoredPair } from './types.ts';

const COLUMNS: Record<keyof StoredPair, string> = {
  scssPath: 'scss_path',
  cssPath: 'css_path',
  version: 'version',
  context: 'context',
  media: 'media',
  outputStyle: 'output_style',
  direction: 'direction',
  linkedAs: 'linked_as',
  baseVersion: 'base_version',
};
const FIELDS = Object.keys(COLUMNS) as (keyof StoredPair)[];

/** The stored pairs, in their order. */
export async function pairsOf(sql: Sql): Promise<StoredPair[]> {
  const columns = Object.entries(COLUMNS).map(([field, column]) => `${column} AS "${field}"`);
  const rows = await sql<object>(`SELECT ${columns.join(', ')} FROM pairs ORDER BY position`);
  return rows.map(pairOf);
}

/** An optional field that is not set is null in the table, and absent from the pair. A list is stored as JSON. */
function pairOf(row: object): StoredPair {
  const fields = Object.entries(row).filter(([, value]) => value !== null);
  return Object.fromEntries(
    fields.map(([field, value]) => [field, field === 'linkedAs' ? JSON.parse(value) : value]),
  ) as StoredPair;
}

function rowOf(pair: StoredPair): (string | null)[] {
  const row = { ...pair, linkedAs: pair.linkedAs && JSON.stringify(pair.linkedAs) };
  return FIELDS.map((field) => row[field] ?? null);
}

/** Replaces the list of pairs by `after`. */
export async function replacePairs(
  sql: Sql,
  revision: number,
  after: readonly StoredPair[],
  renames: Edit['renames'] = new Map(),
): Promise<void> {
  const before = await pairsOf(sql);
  await sql('DELETE FROM pairs');
  await inBatches(
    sql,
    (rows) => `INSERT INTO pairs (${Object.values(COLUMNS).join(', ')}, position) VALUES ${rows}`,
    after.map((pair, at) => [...rowOf(pair), at]),
  );
  // Two pairs may swap their targets, so each one first steps aside to a name that no pair can have.
  const aside = (cssPath: string): string => `/${cssPath}`;
  for (const [from, to] of renames) await moveOutput(sql, from, aside(to), revision);
  const staying = new Set(after.map(({ cssPath }) => cssPath));
  for (const to of renames.values()) staying.delete(to);
  const removed = before.filter(({ cssPath }) => !staying.has(cssPath));
  for (const cssPath of removed.length > 0 ? await expiringOutputs(sql) : []) await dropOutput(sql, cssPath);
  for (const { cssPath } of removed) await retireOutput(sql, cssPath);
  for (const to of renames.values()) await moveOutput(sql, aside(to), to, revision);
  await reviewRetired(sql, revision);
}

/** Moves a stored pair's version, and returns the new one. Pairs from code or the environment are not stored. */
export async function bumpVersion(
  sql: Sql,
  cssPath: string,
  bump: (version: string) => string,
): Promise<string | undefined> {
  const [pair] = await sql<{ version: string }>('SELECT version FROM pairs WHERE css_path = ?', cssPath);
  const version = pair && bump(pair.version);
  if (version) await sql('UPDATE pairs SET version = ? WHERE css_path = ?', version, cssPath);
  return version;
}
