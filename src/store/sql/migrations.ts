import { ThemeScssError } from '../../shared/error.ts';

/**
 * The schema, as the steps that lead to it. A database's version is the number of steps that it has had.
 * A released step never changes: add another. The SQL is what SQLite and PostgreSQL both understand.
 */
const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE state (revision INTEGER NOT NULL);
  INSERT INTO state (revision) VALUES (0);

  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);

  CREATE TABLE pairs (
    css_path TEXT PRIMARY KEY,
    scss_path TEXT NOT NULL,
    context TEXT NOT NULL,
    version TEXT NOT NULL,
    base_version TEXT NOT NULL,
    position INTEGER NOT NULL
  );

  CREATE TABLE outputs (
    css_path TEXT PRIMARY KEY,
    revision INTEGER NOT NULL,
    generation INTEGER NOT NULL,
    build_id INTEGER,
    standing TEXT
  );

  CREATE TABLE builds (
    id INTEGER PRIMARY KEY,
    css_path TEXT NOT NULL REFERENCES outputs ON DELETE CASCADE,
    hash TEXT NOT NULL,
    revision INTEGER NOT NULL,
    details TEXT NOT NULL,
    UNIQUE (css_path, hash)
  );

  CREATE TABLE build_files (
    build_id INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    position INTEGER NOT NULL,
    path TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (build_id, position)
  );
  CREATE INDEX build_files_by_hash ON build_files (hash);

  CREATE TABLE contents (hash TEXT PRIMARY KEY, bytes BYTEA NOT NULL);

  CREATE TABLE recipes (
    css_path TEXT NOT NULL,
    digest TEXT NOT NULL,
    build_id INTEGER NOT NULL REFERENCES builds ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    details TEXT NOT NULL,
    PRIMARY KEY (css_path, digest)
  );
  CREATE INDEX recipes_by_build ON recipes (build_id);
  `,
  `
  ALTER TABLE pairs ADD COLUMN media TEXT;
  ALTER TABLE pairs ADD COLUMN output_style TEXT;
  `,
  `
  CREATE TABLE ended_sessions (id TEXT PRIMARY KEY, expires_at TEXT NOT NULL);

  CREATE TABLE activity (id INTEGER PRIMARY KEY, summary TEXT NOT NULL, details TEXT NOT NULL);

  CREATE TABLE uploads (hash TEXT PRIMARY KEY, bytes BYTEA NOT NULL, revision INTEGER NOT NULL);

  ALTER TABLE pairs ADD COLUMN direction TEXT;
  `,
  `
  ALTER TABLE pairs ADD COLUMN linked_as TEXT;
  `,
];

export const SCHEMA_VERSION = MIGRATIONS.length;

/** The SQL that brings a database of the version `found` up to date. Throws if it is from a newer release. */
export function migrationFrom(found: number): string {
  if (found > SCHEMA_VERSION) throw new ThemeScssError('DATABASE_TOO_NEW', { found, known: SCHEMA_VERSION });
  return MIGRATIONS.slice(found).join('\n');
}
