// The tables that hold a target's history: its builds, their files, and the files' contents, each stored once.
// A build's id is the revision that added it. Its `revision` is the last one in which it was published.
import type { FileRef } from '../../files/write.ts';
import { remember } from '../../shared/remember.ts';
import type { Sql } from '../sql/database.ts';
import { inBatches, inList } from './batches.ts';
import { KEPT_BUILDS, type NewBuild, type Stored, type StoredBuild } from './types.ts';

/** The most rows of one history. The same CSS gets a new row each time that it comes back. */
const KEPT_ROWS = 60;
/** How many stylesheets that we found at a `cssPath` and did not write are kept: the first, and the latest others. */
const KEPT_FOUND = 10;

/** The histories of the targets that have changed since `known` was read, newest build first. */
export async function historiesSince(sql: Sql, known: Stored | undefined): Promise<Map<string, StoredBuild[]>> {
  const since = known?.revision ?? -1;
  const rows = await sql<{ id: number; css_path: string; revision: number }>(
    `SELECT b.id, b.css_path, b.revision FROM outputs o JOIN builds b ON b.css_path = o.css_path
     WHERE o.revision > ? ORDER BY b.revision DESC, b.id`,
    since,
  );
  // Builds that have not changed are taken from `known`, and only the others are loaded.
  const builds = new Map<number, StoredBuild>();
  for (const cssPath of new Set(rows.map(({ css_path }) => css_path))) {
    for (const build of known?.outputs.get(cssPath)?.history ?? []) builds.set(build.id, build);
  }
  const changed = rows.filter(({ id, revision }) => revision > since || !builds.has(id));
  for (const build of await loadBuilds(sql, changed)) builds.set(build.id, build);

  const histories = new Map<string, StoredBuild[]>();
  for (const { id, css_path } of rows) remember(histories, css_path, () => []).push(builds.get(id) as StoredBuild);
  return histories;
}

/** The history of one target, newest build first. */
export async function buildsOf(sql: Sql, cssPath: string): Promise<StoredBuild[]> {
  const rows = await sql<{ id: number }>('SELECT id FROM builds WHERE css_path = ?', cssPath);
  return (await loadBuilds(sql, rows)).toSorted((a, b) => b.id - a.id);
}

/** The bytes of a build's files, by their hashes. */
export async function contentsOf(sql: Sql, buildId: number): Promise<Map<string, Buffer>> {
  const rows = await sql<{ hash: string; bytes: Buffer }>(
    'SELECT hash, bytes FROM contents WHERE hash IN (SELECT hash FROM build_files WHERE build_id = ?)',
    buildId,
  );
  return new Map(rows.map(({ hash, bytes }) => [hash, bytes]));
}

/**
 * Adds a build to the history and returns its id. If it has the same CSS as the published build, `currentId`, no row
 * is added: the published build takes the new files and design.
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
  // The column `hash` is unique, but the same CSS can have several rows. So the id is appended to it.
  await sql(
    `INSERT INTO builds (id, css_path, hash, revision, details) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (id) DO UPDATE SET revision = excluded.revision, details = excluded.details`,
    ...[id, cssPath, `${details.hash} ${id}`, revision, JSON.stringify(described)],
  );
  await saveFiles(sql, id, files);
  await dropBuilds(sql, cssPath, kept, details.trigger === 'found' ? currentId : id);
  return id;
}

/** Drops all but the newest `kept` different builds of a target. Found CSS has its own limit, and `sparedId` stays. */
export async function dropBuilds(sql: Sql, cssPath: string, kept: number, sparedId: number | null): Promise<void> {
  // Details can be long, so `LIKE` fetches only those that may be of found CSS. A user's variable can match it too.
  const rows = await sql<{ id: number; hash: string; details: string }>(
    `SELECT id, hash, CASE WHEN details LIKE '%"found":true%' OR details LIKE '%"trigger":"found"%' THEN details ELSE '{}' END AS details
     FROM builds WHERE css_path = ? ORDER BY revision DESC`,
    cssPath,
  );
  const isFound = ({ details }: { details: string }): boolean => {
    const { found, trigger } = JSON.parse(details);
    return found === true || trigger === 'found';
  };
  const different = new Set<string | undefined>();
  const oldOwn = rows
    .filter((row) => !isFound(row))
    .filter(({ hash }, at) => different.add(hash.split(' ')[0]).size > kept || at >= KEPT_ROWS);
  const oldFound = rows
    .filter(isFound)
    .toSorted((a, b) => b.id - a.id)
    .slice(KEPT_FOUND - 1, -1);

  const ids = [...oldOwn, ...oldFound].map(({ id }) => id).filter((id) => id !== sparedId);
  const files = await inList<FileRef>(sql, 'SELECT path, hash FROM build_files WHERE build_id IN (…)', ids);
  await inList(sql, 'DELETE FROM builds WHERE id IN (…)', ids);
  await releaseContents(sql, files);
}

async function loadBuilds(sql: Sql, wanted: readonly { id: number }[]): Promise<StoredBuild[]> {
  const ids = wanted.map(({ id }) => id);
  const files = new Map(ids.map((id): [number, FileRef[]] => [id, []]));
  const filesQuery = 'SELECT build_id, path, hash FROM build_files WHERE build_id IN (…) ORDER BY build_id, position';
  for (const { build_id, ...file } of await inList<FileRef & { build_id: number }>(sql, filesQuery, ids)) {
    files.get(build_id)?.push(file);
  }
  const buildsQuery = 'SELECT id, details FROM builds WHERE id IN (…)';
  return (await inList<{ id: number; details: string }>(sql, buildsQuery, ids)).map(({ id, details }) => {
    const { found: _, ...build } = JSON.parse(details);
    return { id, ...build, files: files.get(id) };
  });
}

async function saveFiles(sql: Sql, id: number, files: NewBuild['files']): Promise<void> {
  const before = await sql<FileRef>('SELECT path, hash FROM build_files WHERE build_id = ? ORDER BY position', id);
  const listing = (some: readonly FileRef[]): string => some.map(({ path, hash }) => `${hash} ${path}`).join('\n');
  if (listing(before) === listing(files)) return;
  // The same CSS can come with another map or asset. The cached compiles of the old files are then invalid.
  await sql('DELETE FROM recipes WHERE build_id = ?', id);
  await sql('DELETE FROM build_files WHERE build_id = ?', id);
  const contents = files.map(({ hash, content }) => [hash, content]);
  await inBatches(sql, 'INSERT INTO contents (hash, bytes) VALUES … ON CONFLICT DO NOTHING', contents);
  const rows = files.map(({ path, hash }, position) => [id, position, path, hash]);
  await inBatches(sql, 'INSERT INTO build_files (build_id, position, path, hash) VALUES …', rows);
  await releaseContents(sql, before);
}

/** Deletes the bytes of those of `files` that no build has any more. */
async function releaseContents(sql: Sql, files: readonly FileRef[]): Promise<void> {
  const statement = `DELETE FROM contents WHERE hash IN (…)
    AND NOT EXISTS (SELECT 1 FROM build_files WHERE build_files.hash = contents.hash)`;
  await inList(sql, statement, [...new Set(files.map(({ hash }) => hash))]);
}
