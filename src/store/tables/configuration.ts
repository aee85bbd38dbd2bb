// What admins have stored: the table of settings, which has a JSON value for each name, together with the pairs.
import type { Sql } from '../sql/database.ts';
import { addEntry } from './activity.ts';
import { inBatches } from './batches.ts';
import { pairsOf, replacePairs } from './pairs.ts';
import type { Configuration, Edit, JournalEntry } from './types.ts';
import { saveUploads } from './uploads.ts';

/** The stored pairs and settings. The settings are not validated here. */
export async function configurationOf(sql: Sql): Promise<Configuration> {
  const rows = await sql<{ name: string; value: string }>('SELECT name, value FROM settings');
  const settings = Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value)]));
  return { settings, pairs: await pairsOf(sql) };
}

/** Stores an edit, and returns its journal entry, whose id is the revision. Settings that it does not name stay. */
export async function saveEdit(sql: Sql, revision: number, edit: Edit): Promise<JournalEntry | undefined> {
  const { settings = {}, pairs, files } = edit;
  await inBatches(
    sql,
    'INSERT INTO settings (name, value) VALUES … ON CONFLICT (name) DO UPDATE SET value = excluded.value',
    Object.entries(settings).map(([name, value]) => [name, JSON.stringify(value)]),
  );
  if (pairs) await replacePairs(sql, revision, pairs, edit);
  if (files) await saveUploads(sql, files, revision);
  const entry = edit.entry && { id: revision, ...edit.entry };
  if (entry) await addEntry(sql, entry);
  return entry;
}
