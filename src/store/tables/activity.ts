// The journal. An entry never changes, and only the oldest are dropped.
import type { TimelineEntry } from '../../shared/types/history.ts';
import type { Sql } from '../sql/database.ts';
import { type JournalEntry, KEPT_ENTRIES } from './types.ts';

/** The largest value of PostgreSQL's `INTEGER`. */
const MAX_ID = 2 ** 31 - 1;

/** A part of the journal: at most `limit` entries, with ids below `before`. */
export interface JournalRange {
  readonly limit: number;
  readonly before?: number | undefined;
}

/** Adds an entry, and drops the oldest. */
export async function addEntry(sql: Sql, { id, items, ...summary }: JournalEntry): Promise<void> {
  const [brief, details] = [JSON.stringify(summary), JSON.stringify(items)];
  await sql('INSERT INTO activity (id, summary, details) VALUES (?, ?, ?)', id, brief, details);
  await sql(
    `DELETE FROM activity WHERE id <= (SELECT id FROM activity ORDER BY id DESC LIMIT 1 OFFSET ${KEPT_ENTRIES})`,
  );
}

/** Whole entries, newest first. */
export async function entriesIn(sql: Sql, range: JournalRange): Promise<JournalEntry[]> {
  const rows = await select<{ details: string }>(sql, 'id, summary, details', range);
  return rows.map(({ id, summary, details }) => ({ id, ...JSON.parse(summary), items: JSON.parse(details) }));
}

/** Entries without their items, newest first. */
export async function summariesIn(sql: Sql, range: JournalRange): Promise<TimelineEntry[]> {
  return (await select(sql, 'id, summary', range)).map(({ id, summary }) => ({ id, ...JSON.parse(summary) }));
}

function select<More>(
  sql: Sql,
  columns: string,
  { limit, before = MAX_ID }: JournalRange,
): Promise<({ id: number; summary: string } & More)[]> {
  return sql(`SELECT ${columns} FROM activity WHERE id < ? ORDER BY id DESC LIMIT ?`, Math.min(before, MAX_ID), limit);
}
