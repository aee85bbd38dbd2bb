// The tables that hold a target's history: builds, their files, the files' contents, and cached compiles (`recipes`).
import { type Dependency, digestOf } from '../../compiler/load/index.ts';
import type { FileRef } from '../../files/write.ts';
import type { Sql } from '../database.ts';
import { type CachedCompile, KEPT_BUILDS, KEPT_COMPILES, type NewBuild, type StoredBuild } from '../store.ts';
import { inBatches } from './batches.ts';

/** The histories of the targets that have changed after `revision`, newest build first. */
export async function historiesSince(sql: Sql, revision: number): Promise<Map<string, StoredBuild[]>> {
  const rows = await sql<{ id: number; css_path: string; details: string } & FileRef>(
    `SELECT b.id, b.css_path, b.details, f.path, f.hash
     FROM outputs o JOIN builds b ON b.css_path = o.css_path JOIN build_files f ON f.build_id = b.id
     WHERE o.revision > ? ORDER BY b.revision DESC, b.id, f.position`,
    revision,
  );
  const histories = new Map<string, (StoredBuild & { files: FileRef[] })[]>();
  for (const { id, css_path, details, path, hash } of rows) {
    const history = histories.get(css_path) ?? [];
    if (history.at(-1)?.id !== id) {
      const { found: _, ...build } = JSON.parse(details);
      history.push({ id, ...build, files: [] });
    }
    history.at(-1)?.files.push({ path, hash });
    histories.set(css_path, history);
  }
  return histories;
}

/**
 * Puts `build` at the top of the history and returns its id. A build with the same CSS as a kept one takes that one's
 * place and id; if that one is `currentId`, nothing new is published, so its date and version stay.
 */
export async function saveBuild(
  sql: Sql,
  cssPath: string,
  { files, ...details }: NewBuild,
  revision: number,
  currentId: number | null,
): Promise<number> {
  const [kept] = await sql<{ id: number; details: string }>(
    'SELECT id, details FROM builds WHERE css_path = ? AND hash = ?',
    ...[cssPath, details.hash],
  );
  const id = kept?.id ?? revision;
  const found = wasFound(details) || (kept !== undefined && wasFound(JSON.parse(kept.details)));
  const described = kept?.id === currentId ? JSON.parse(kept.details) : details;
  await sql(
    `INSERT INTO builds (id, css_path, hash, revision, details) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (css_path, hash) DO UPDATE SET revision = excluded.revision, details = excluded.details`,
    ...[revision, cssPath, details.hash, revision, JSON.stringify({ ...described, found })],
  );
  const before = await sql<FileRef>('SELECT path, hash FROM build_files WHERE build_id = ? ORDER BY position', id);
  if (listing(before) !== listing(files)) {
    // The same CSS can come with another map or asset. The cached compiles of the old files are then invalid.
    await sql('DELETE FROM recipes WHERE build_id = ?', id);
    await sql('DELETE FROM build_files WHERE build_id = ?', id);
    await inBatches(
      sql,
      (rows) => `INSERT INTO contents (hash, bytes) VALUES ${rows} ON CONFLICT DO NOTHING`,
      files.map(({ hash, content }) => [hash, content]),
    );
    await inBatches(
      sql,
      (rows) => `INSERT INTO build_files (build_id, position, path, hash) VALUES ${rows}`,
      files.map(({ path, hash }, position) => [id, position, path, hash]),
    );
    await releaseContents(sql, before);
  }
  await dropBuilds(sql, cssPath, KEPT_BUILDS, currentId);
  return id;
}

/** Drops all but the newest `kept` builds of a target. It spares the one with `sparedId`, and CSS that was found. */
export async function dropBuilds(sql: Sql, cssPath: string, kept: number, sparedId: number | null): Promise<void> {
  const all = await sql<{ id: number; details: string }>(
    'SELECT id, details FROM builds WHERE css_path = ? ORDER BY revision DESC',
    cssPath,
  );
  const builds = all.filter(({ details }) => !wasFound(JSON.parse(details)));
  const surplus = builds.length - kept;
  if (surplus <= 0) return;
  const ids = builds
    .filter(({ id }) => id !== sparedId)
    .slice(-surplus)
    .map(({ id }) => [id]);
  const filesQuery = (list: string): string => `SELECT path, hash FROM build_files WHERE build_id IN (${list})`;
  const files = await inBatches<FileRef>(sql, filesQuery, ids);
  await inBatches(sql, (list) => `DELETE FROM builds WHERE id IN (${list})`, ids);
  await releaseContents(sql, files);
}

/** The bytes of a build's files, by their hashes. */
export async function contentsOf(sql: Sql, buildId: number): Promise<Map<string, Buffer>> {
  const rows = await sql<{ hash: string; bytes: Buffer }>(
    'SELECT hash, bytes FROM contents WHERE hash IN (SELECT hash FROM build_files WHERE build_id = ?)',
    buildId,
  );
  return new Map(rows.map(({ hash, bytes }) => [hash, bytes]));
}

/** Remembers which build these inputs produce, and drops the oldest cached compiles. */
export async function saveCachedCompile(
  sql: Sql,
  cssPath: string,
  { buildId, ...details }: CachedCompile,
  revision: number,
): Promise<void> {
  await sql(
    `INSERT INTO recipes (css_path, digest, build_id, revision, details) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (css_path, digest) DO UPDATE
     SET build_id = excluded.build_id, revision = excluded.revision, details = excluded.details`,
    ...[cssPath, digestOf(details.inputs), buildId, revision, JSON.stringify(details)],
  );
  await sql(
    `DELETE FROM recipes WHERE css_path = ? AND revision <= (
       SELECT revision FROM recipes WHERE css_path = ? ORDER BY revision DESC LIMIT 1 OFFSET ${KEPT_COMPILES})`,
    ...[cssPath, cssPath],
  );
}

/** A target's cached compiles, newest first, without those that had another answer than `current`. */
export async function cachedCompilesOf(sql: Sql, cssPath: string, current?: Dependency): Promise<CachedCompile[]> {
  const rows = await sql<{ build_id: number; details: string }>(
    'SELECT build_id, details FROM recipes WHERE css_path = ? ORDER BY revision DESC',
    cssPath,
  );
  // After an edit nearly all are ruled out, and searching a text takes a fraction of the time that parsing it does.
  const [question, answered] = [`[${JSON.stringify(current?.[0])},`, JSON.stringify(current)];
  const possible = rows.filter(({ details }) => {
    const at = current ? details.indexOf(question) : -1;
    return at < 0 || details.startsWith(answered, at);
  });
  return possible.map(({ build_id, details }) => ({ buildId: build_id, ...JSON.parse(details) }));
}

/** The trigger changes when a build is published again, and `found` does not. Version 0.1.0 stored only the trigger. */
function wasFound({ found, trigger }: Pick<NewBuild, 'found' | 'trigger'>): boolean {
  return found === true || trigger === 'found';
}

async function releaseContents(sql: Sql, files: readonly FileRef[]): Promise<void> {
  await inBatches(
    sql,
    (list) => `DELETE FROM contents WHERE hash IN (${list})
      AND NOT EXISTS (SELECT 1 FROM build_files WHERE build_files.hash = contents.hash)`,
    [...new Set(files.map(({ hash }) => hash))].map((hash) => [hash]),
  );
}

function listing(files: readonly FileRef[]): string {
  return files.map(({ path, hash }) => `${hash} ${path}`).join('\n');
}
