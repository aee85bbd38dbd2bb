// The table of settings: a JSON value for each name.
import type { Sql } from '../sql/database.ts';
import { inBatches } from './batches.ts';
import type { Stored } from './types.ts';

/** All stored settings, unchecked. */
export async function settingsOf(sql: Sql): Promise<Stored['settings']> {
  const rows = await sql<{ name: string; value: string }>('SELECT name, value FROM settings');
  return Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)]));
}

/** Stores the given settings, and keeps the others. */
export async function saveSettings(sql: Sql, settings: Stored['settings']): Promise<void> {
  await inBatches(
    sql,
    (rows) =>
      `INSERT INTO settings (name, value) VALUES ${rows} ON CONFLICT (name) DO UPDATE SET value = excluded.value`,
    Object.entries(settings).map(([name, value]) => [name, JSON.stringify(value)]),
  );
}
