// The bytes of uploaded files, by their hashes. `revision` is the last one in which a file was in use.
import { LIMITS } from '../../shared/limits.ts';
import type { Sql } from '../sql/database.ts';
import { inList } from './batches.ts';
import type { Edit } from './types.ts';

/** Records that `files` are in use, and stores the new ones. The latest unused ones stay, up to the limit for uploads. */
export async function saveUploads(sql: Sql, files: NonNullable<Edit['files']>, revision: number): Promise<void> {
  for (const [hash, bytes] of files) {
    if (bytes) await sql('INSERT INTO uploads VALUES (?, ?, ?) ON CONFLICT DO NOTHING', hash, bytes, revision);
  }
  await inList(sql, `UPDATE uploads SET revision = ${revision} WHERE hash IN (…)`, [...files.keys()]);
  const unused = await sql<{ hash: string; size: number }>(
    'SELECT hash, length(bytes) AS size FROM uploads WHERE revision < ? ORDER BY revision DESC',
    revision,
  );
  let kept = 0;
  for (const { hash, size } of unused) {
    kept += size;
    if (kept > LIMITS.uploadsBytes) await sql('DELETE FROM uploads WHERE hash = ?', hash);
  }
}

/** The bytes of one upload. */
export async function uploadOf(sql: Sql, hash: string): Promise<Buffer | null> {
  return (await sql<{ bytes: Buffer }>('SELECT bytes FROM uploads WHERE hash = ?', hash))[0]?.bytes ?? null;
}
