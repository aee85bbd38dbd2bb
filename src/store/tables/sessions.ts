// Sessions of the built-in sign-in that were ended before they expired.
import type { Sql } from '../sql/database.ts';

/** Records that a session has ended, and forgets those that have expired since. Times are in ISO 8601. */
export async function endSession(sql: Sql, id: string, expiresAt: string): Promise<void> {
  await sql('DELETE FROM ended_sessions WHERE expires_at < ?', new Date().toISOString());
  await sql('INSERT INTO ended_sessions (id, expires_at) VALUES (?, ?) ON CONFLICT DO NOTHING', id, expiresAt);
}

/** The ids of the sessions that have ended. */
export async function endedSessionsOf(sql: Sql): Promise<Set<string>> {
  return new Set((await sql<{ id: string }>('SELECT id FROM ended_sessions')).map(({ id }) => id));
}
