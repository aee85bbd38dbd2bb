// The table `outputs` has a row for each target: its published build and, in `standing`, its `TargetState` as JSON.
import type { Sql } from '../sql/database.ts';
import { dropBuilds, historiesSince } from './builds.ts';
import { KEPT_REMOVED, NO_OUTPUT, type Output, type Stored, type TargetState } from './types.ts';

/** The revision that marks a target whose pair has been removed. `outputsOf` leaves such a target out. */
const REMOVED = -1;

interface OutputRow {
  readonly css_path: string;
  readonly generation: number;
  readonly build_id: number | null;
  readonly standing: string | null;
}

/** All targets. Those that have not changed since `known` was read are taken from it. */
export async function outputsOf(sql: Sql, known: Stored | undefined): Promise<Stored['outputs']> {
  const since = known?.revision ?? -1;
  const histories = await historiesSince(sql, known);
  const rows = await sql<OutputRow & { revision: number }>(
    `SELECT css_path, revision, generation, build_id, CASE WHEN revision > ? THEN standing END AS standing
     FROM outputs WHERE revision <> ?`,
    ...[since, REMOVED],
  );
  const outputOf = ({ css_path, generation, build_id, standing }: OutputRow): Output => {
    const history = histories.get(css_path) ?? [];
    const build = history.find(({ id }) => id === build_id) ?? null;
    return { ...NO_OUTPUT, ...parseState(standing), generation, build, history };
  };
  return new Map(
    rows.map((row) => [row.css_path, (row.revision <= since && known?.outputs.get(row.css_path)) || outputOf(row)]),
  );
}

/** Marks a target as changed in `revision`, and creates its row if it has none. */
export async function touchOutput(sql: Sql, cssPath: string, revision: number): Promise<Omit<OutputRow, 'standing'>> {
  const [row] = await sql<OutputRow>(
    `INSERT INTO outputs (css_path, revision, generation) VALUES (?, ?, 0)
     ON CONFLICT (css_path) DO UPDATE SET revision = excluded.revision RETURNING css_path, generation, build_id`,
    ...[cssPath, revision],
  );
  return row as OutputRow;
}

/** Records a target's next generation. */
export async function saveOutput(sql: Sql, cssPath: string, buildId: number | null, state: TargetState): Promise<void> {
  await sql(
    'UPDATE outputs SET generation = generation + 1, build_id = ?, standing = ? WHERE css_path = ?',
    ...[buildId, serializeState(state), cssPath],
  );
}

/**
 * Moves a target's builds to another `cssPath`. Their files keep their paths, so the published build is served until
 * one for the new path replaces it. The errors and the cached compiles were about the old path, so they are dropped.
 */
export async function moveOutput(sql: Sql, from: string, to: string, revision: number): Promise<void> {
  const [row] = await sql<OutputRow>('SELECT * FROM outputs WHERE css_path = ?', from);
  if (!row) return;
  await touchOutput(sql, to, revision);
  await sql('DELETE FROM recipes WHERE css_path = ?', from);
  // The new path may still have builds of an earlier pair. A duplicate would break the table's unique key.
  await sql('DELETE FROM builds WHERE css_path = ? AND hash IN (SELECT hash FROM builds WHERE css_path = ?)', to, from);
  await sql('UPDATE builds SET css_path = ? WHERE css_path = ?', to, from);
  await sql('DELETE FROM outputs WHERE css_path = ?', from);
  const standing = serializeState({ ...parseState(row.standing), sourceError: null, systemError: null });
  await sql(
    'UPDATE outputs SET generation = ?, build_id = ?, standing = ? WHERE css_path = ?',
    ...[row.generation + 1, row.build_id, standing, to],
  );
}

/** Deletes a target's builds. CSS that we found at its path stays, since ours may be the only copy. */
export async function dropOutput(sql: Sql, cssPath: string): Promise<void> {
  await dropBuilds(sql, cssPath, 0, null);
  await markRemoved(sql, cssPath);
}

/** The removed pairs whose builds are deleted at the next removal: all but the `KEPT_REMOVED` that were built last. */
export async function expiringOutputs(sql: Sql): Promise<string[]> {
  const rows = await sql<{ css_path: string }>(
    `SELECT o.css_path FROM outputs o JOIN builds b ON b.css_path = o.css_path
     WHERE o.revision = ? GROUP BY o.css_path ORDER BY MAX(b.revision) DESC`,
    REMOVED,
  );
  return rows.slice(KEPT_REMOVED).map(({ css_path }) => css_path);
}

/** Hides a removed pair's target. Its builds stay, and become the history of the next pair with this `cssPath`. */
export async function markRemoved(sql: Sql, cssPath: string): Promise<void> {
  await sql(
    'UPDATE outputs SET revision = ?, generation = 0, build_id = NULL, standing = NULL WHERE css_path = ?',
    ...[REMOVED, cssPath],
  );
}

/** Deletes the removed targets that have no builds, and brings back those that have a pair again. */
export async function reviewRemoved(sql: Sql, revision: number): Promise<void> {
  await sql('DELETE FROM outputs WHERE revision = ? AND css_path NOT IN (SELECT css_path FROM builds)', REMOVED);
  await sql(
    'UPDATE outputs SET revision = ? WHERE revision = ? AND css_path IN (SELECT css_path FROM pairs)',
    ...[revision, REMOVED],
  );
}

/** The two errors are stored as `failure` and `fault`, the keys that existing databases have. */
function serializeState({ sourceError, systemError, ...rest }: Partial<TargetState>): string {
  return JSON.stringify({ ...rest, failure: sourceError, fault: systemError });
}

function parseState(json: string | null): Partial<TargetState> {
  const { failure = null, fault = null, ...rest } = JSON.parse(json ?? '{}');
  return { ...rest, sourceError: failure, systemError: fault };
}
