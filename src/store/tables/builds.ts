// The tables that hold a target's history: builds, their files, the files' contents, and cached compiles (`recipes`).
import { type Dependency, digestOf } from '../../compiler/load/index.ts';
import type { FileRef } from '../../files/write.ts';
import type { Sql } from '../sql/database.ts';
import { inBatches } from './batches.ts';
import {
  type CachedCompile,
  KEPT_BUILDS,
  KEPT_COMPILES,
  type NewBuild,
  type Stored,
  type StoredBuild,
} from './types.ts';

/** How many lines a history may have, where the same few builds are published in turns. */
const KEPT_LINES = 60;
/** How many stylesheets that were found at a target are kept: the first one, and the latest. */
const KEPT_FOUND = 10;

/** The histories of the targets that have changed since `known` was read, newest build first. It loads only new builds. */
export async function historiesSince(sql: Sql, known: Stored | undefined): Promise<Map<string, StoredBuild[]>> {
  const since = known?.revision ?? -1;
  const rows = await sql<{ id: number; css_path: string; revision: number }>(
    `SELECT b.id, b.css_path, b.revision FROM outputs o JOIN builds b ON b.css_path = o.css_path
     WHERE o.revision > ? ORDER BY b.revision DESC, b.id`,
    since,
  );
  const builds = new Map<number, StoredBuild>();
  for (const cssPath of new Set(rows.map(({ css_path }) => css_path))) {
    for (const build of known?.outputs.get(cssPath)?.history ?? []) builds.set(build.id, build);
  }
  const ids = rows.filter(({ id, revision }) => revision > since || !builds.has(id)).map(({ id }) => id);
  for (const build of await buildsWith(sql, ids)) builds.set(build.id, build);
  const histories = new Map<string, StoredBuild[]>();
  for (const { id, css_path } of rows)
    histories.set(css_path, [...(histories.get(css_path) ?? []), builds.get(id) as StoredBuild]);
  return histories;
}

/** The history of one target, newest build first. */
export async function buildsOf(sql: Sql, cssPath: string): Promise<StoredBuild[]> {
  const rows = await sql<{ id: number }>('SELECT id FROM builds WHERE css_path = ?', cssPath);
  const builds = await buildsWith(
    sql,
    rows.map(({ id }) => id),
  );
  return builds.toSorted((a, b) => b.id - a.id);
}

async function buildsWith(sql: Sql, ids: readonly number[]): Promise<StoredBuild[]> {
  const list = ids.map((id) => [id]);
  const files = new Map(ids.map((id): [number, FileRef[]] => [id, []]));
  const filesQuery = (some: string): string =>
    `SELECT build_id, path, hash FROM build_files WHERE build_id IN (${some}) ORDER BY build_id, position`;
  for (const { build_id, ...file } of await inBatches<FileRef & { build_id: number }>(sql, filesQuery, list)) {
    files.get(build_id)?.push(file);
  }
  const rows = await inBatches<{ id: number; details: string }>(
    sql,
    (some) => `SELECT id, details FROM builds WHERE id IN (${some})`,
    list,
  );
  return rows.map(({ id, details }) => {
    const { found: _, ...build } = JSON.parse(details);
    return { id, ...build, files: files.get(id) };
  });
}

/**
 * Adds `build` to the history and returns its id. If it has the CSS of the build `currentId`, nothing new is published:
 * that one keeps its line, and takes the new files and design.
 */
export async function saveBuild(
  sql: Sql,
  cssPath: string,
  { files, ...details }: NewBuild,
  revision: number,
  currentId: number | null,
  kept = KEPT_BUILDS,
): Promise<number> {
  const [row] = await sql<{ details: string }>('SELECT details FROM builds WHERE id = ?', currentId);
  const current: Omit<NewBuild, 'files'> | undefined = row && JSON.parse(row.details);
  const isSame = current?.hash === details.hash;
  const id = isSame ? (currentId as number) : revision;
  const described = isSame ? { ...current, names: details.names, design: details.design ?? current.design } : details;
  // The column `hash` is unique, and one CSS can have several lines. So the id is put after it.
  await sql(
    `INSERT INTO builds (id, css_path, hash, revision, details) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (id) DO UPDATE SET revision = excluded.revision, details = excluded.details`,
    ...[id, cssPath, `${details.hash} ${id}`, revision, JSON.stringify(described)],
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
  await dropBuilds(sql, cssPath, kept, details.trigger === 'found' ? currentId : id);
  return id;
}

/** Drops all but the newest `kept` different builds of a target. It spares the one with `sparedId`, and CSS that was found. */
export async function dropBuilds(sql: Sql, cssPath: string, kept: number, sparedId: number | null): Promise<void> {
  // Details can be long, so only those that might be of a found build are fetched. A user's variable can match too.
  const rows = await sql<{ id: number; hash: string; details: string }>(
    `SELECT id, hash, CASE WHEN details LIKE '%"found":true%' OR details LIKE '%"trigger":"found"%' THEN details ELSE '{}' END AS details
     FROM builds WHERE css_path = ? ORDER BY revision DESC`,
    cssPath,
  );
  const all = rows.map(({ id, hash, details }) => {
    const { found, trigger }: { found?: unknown; trigger?: unknown } = JSON.parse(details);
    return { id, hash, found: found === true || trigger === 'found' };
  });
  const contents = new Set<string | undefined>();
  const own = all
    .filter(({ found }) => !found)
    .filter(({ hash }, at) => contents.add(hash.split(' ')[0]).size > kept || at >= KEPT_LINES);
  const found = all
    .filter((build) => build.found)
    .toSorted((a, b) => b.id - a.id)
    .slice(KEPT_FOUND - 1, -1);
  const ids = [...own, ...found].filter(({ id }) => id !== sparedId).map(({ id }) => [id]);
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
  return possible.map(({ build_id, details }) => ({
    buildId: build_id,
    ...JSON.parse(details),
  }));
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
