// The table of pairs, and what becomes of a target's history when its pair is added, removed or renamed.
import type { Sql } from '../sql/database.ts';
import { inBatches } from './batches.ts';
import { dropOutput, expiringOutputs, markRemoved, moveOutput, reviewRemoved } from './outputs.ts';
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

/** Replaces the list of pairs by `after`. A renamed pair takes its history along. */
export async function replacePairs(
  sql: Sql,
  revision: number,
  after: readonly StoredPair[],
  { renames = new Map(), lockedPaths = [] }: Edit,
): Promise<void> {
  const before = await pairsOf(sql);
  await sql('DELETE FROM pairs');
  const rows = after.map((pair, position) => [...rowOf(pair), position]);
  await inBatches(sql, `INSERT INTO pairs (${Object.values(COLUMNS).join(', ')}, position) VALUES …`, rows);

  // Two pairs may swap their paths, so each history is first moved aside, to a path that no pair can have.
  const aside = (cssPath: string): string => `/${cssPath}`;
  for (const [from, to] of renames) await moveOutput(sql, from, aside(to), revision);
  const staying = new Set(after.map(({ cssPath }) => cssPath));
  for (const to of renames.values()) staying.delete(to);
  const removed = before.filter(({ cssPath }) => !staying.has(cssPath) && !lockedPaths.includes(cssPath));
  for (const cssPath of removed.length > 0 ? await expiringOutputs(sql) : []) await dropOutput(sql, cssPath);
  for (const { cssPath } of removed) await markRemoved(sql, cssPath);
  for (const to of renames.values()) await moveOutput(sql, aside(to), to, revision);
  await reviewRemoved(sql, revision);
}

/** Bumps a pair's version and returns it. Undefined for a pair from code or the environment, which is not stored. */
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
