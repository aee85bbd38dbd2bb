import pLimit from 'p-limit';
import type { Dependency } from '../compiler/load/index.ts';
import { ThemeScssError } from '../shared/error.ts';
import type { TimelineEntry } from '../shared/types/history.ts';
import type { Database, Peers, Sql } from './sql/database.ts';
import type { DatabaseUrl } from './sql/database-url.ts';
import { limitLockWait } from './sql/lock-wait.ts';
import { entriesIn, type JournalRange, summariesIn } from './tables/activity.ts';
import { buildsOf, contentsOf, saveBuild } from './tables/builds.ts';
import { cachedCompilesOf, saveCachedCompile } from './tables/cached-compiles.ts';
import { configurationOf, saveEdit } from './tables/configuration.ts';
import { dropOutput, expiringOutputs, outputsOf, reviewRemoved, saveOutput, touchOutput } from './tables/outputs.ts';
import { bumpVersion } from './tables/pairs.ts';
import type * as Data from './tables/types.ts';
import { uploadOf } from './tables/uploads.ts';

export * from './tables/types.ts';

/** Where a store is: in PostgreSQL if there is a URL, or else in `dataDir`. */
export interface StorePlace {
  readonly dataDir: string;
  readonly databaseUrl?: DatabaseUrl | undefined;
}

/** What was last read, and from which database. */
interface Known {
  readonly identity: string;
  readonly stored: Data.Stored;
}

/** The store at `place`. It connects on first use, so this fails only if the driver is not installed. */
export async function openStore({ dataDir, databaseUrl }: StorePlace): Promise<Store> {
  return new Store(
    databaseUrl
      ? new (await import('./sql/postgres.ts')).PostgresDatabase(databaseUrl)
      : new (await import('./sql/sqlite.ts')).SqliteDatabase(dataDir),
  );
}

/**
 * Keeps the pairs, settings, builds and journal, and has the lock by which processes agree who compiles.
 * Each write takes the next revision and marks its rows with it, so a reader loads only what is new to it.
 */
export class Store {
  /** Undefined if all who share the store share a disk too. */
  readonly peers: Peers | undefined;
  readonly #database: Database;
  readonly #inTurn = pLimit(1);
  #known: Known | undefined;
  #onLoss: ((error: ThemeScssError) => void) | undefined;
  #onEntry: ((entry: Data.JournalEntry) => void) | undefined;
  /** Whether the database itself has reported a loss since the last read. */
  #lossReported = false;

  constructor(database: Database) {
    this.#database = database;
    this.peers = database.peers;
  }

  /** Returns the same object for as long as nothing has changed. */
  read(): Promise<Data.Stored> {
    // If an older read finished last, its lower revision would look like a restored backup.
    return this.#inTurn(() => this.#read());
  }

  /** Saves what `edit` returns, all or nothing. It runs in the transaction, so no other server comes between. */
  async configure(edit: (stored: Data.Configuration) => Data.Edit): Promise<void> {
    const entry = await this.#write(async (sql, revision) => saveEdit(sql, revision, edit(await configurationOf(sql))));
    if (entry) this.#onEntry?.(entry);
  }

  /** Saves a target's next state. Returns false, and saves nothing, if another commit has followed the predecessor. */
  async commit(cssPath: string, { predecessor, state, build, bump, edit, keptBuilds }: Data.Commit): Promise<boolean> {
    const done = await this.#write(async (sql, revision, identity) => {
      // The predecessor was read from a database that is gone.
      if (this.#known && this.#known.identity !== identity) return undefined;
      const row = await touchOutput(sql, cssPath, revision);
      if (row.generation !== predecessor) return undefined;
      let buildId = row.build_id;
      if (build) {
        const version = (bump && (await bumpVersion(sql, cssPath, bump))) ?? build.version;
        buildId = await saveBuild(sql, cssPath, { ...build, version }, revision, buildId, keptBuilds);
        await saveCachedCompile(sql, cssPath, state, buildId, revision);
      }
      await sql('UPDATE builds SET revision = ? WHERE id = ?', revision, buildId);
      await saveOutput(sql, cssPath, buildId, state);
      return { entry: edit && (await saveEdit(sql, revision, edit(await configurationOf(sql)))) };
    });
    if (done?.entry) this.#onEntry?.(done.entry);
    return done !== undefined;
  }

  /** Whether a commit that follows `predecessor` would be taken now. */
  async isCurrent(cssPath: string, predecessor: number): Promise<boolean> {
    const query = 'SELECT generation FROM outputs WHERE css_path = ?';
    const [row] = await this.#database.read((sql) => sql<{ generation: number }>(query, cssPath));
    return (row?.generation ?? 0) === predecessor;
  }

  /** Adds a build to the history without publishing it. */
  keep(cssPath: string, build: Data.NewBuild): Promise<void> {
    return this.#write(async (sql, revision) => {
      const { build_id } = await touchOutput(sql, cssPath, revision);
      await saveBuild(sql, cssPath, build, revision, build_id);
    });
  }

  /** Deletes these targets, with their builds. */
  drop(cssPaths: readonly string[]): Promise<void> {
    return this.#write(async (sql, revision) => {
      for (const cssPath of cssPaths) await dropOutput(sql, cssPath);
      await reviewRemoved(sql, revision);
    });
  }

  /** The kept builds of a pair that has been removed, newest first. */
  removedBuilds(cssPath: string): Promise<Data.StoredBuild[]> {
    return this.#database.read((sql) => buildsOf(sql, cssPath));
  }

  /** The removed pairs whose builds are deleted when a further pair is removed. */
  expiringPairs(): Promise<string[]> {
    return this.#database.read(expiringOutputs);
  }

  /** Newest first. With `current`, those that recorded another value for that dependency are left out. */
  cachedCompiles(cssPath: string, current?: Dependency): Promise<Data.CachedCompile[]> {
    return this.#database.read((sql) => cachedCompilesOf(sql, cssPath, current));
  }

  /** The bytes of a file of any kept build, or of an upload. */
  content(hash: string): Promise<Buffer | null> {
    return this.#database.read(async (sql) => {
      const [row] = await sql<{ bytes: Buffer }>('SELECT bytes FROM contents WHERE hash = ?', hash);
      return row?.bytes ?? uploadOf(sql, hash);
    });
  }

  /** The bytes of all files of a kept build, by their hashes. */
  contents(buildId: number): Promise<ReadonlyMap<string, Buffer>> {
    return this.#database.read((sql) => contentsOf(sql, buildId));
  }

  /** The bytes of an upload. Those of deleted ones are kept for a while, so that deleting can be undone. */
  upload(hash: string): Promise<Buffer | null> {
    return this.#database.read((sql) => uploadOf(sql, hash));
  }

  /** Entries of the journal, newest first. */
  journal(range: JournalRange): Promise<Data.JournalEntry[]> {
    return this.#database.read((sql) => entriesIn(sql, range));
  }

  /** As `journal`, but without the entries' items, which can be large. */
  summaries(range: JournalRange): Promise<TimelineEntry[]> {
    return this.#database.read((sql) => summariesIn(sql, range));
  }

  /** Calls `listener` with each entry that this process has added to the journal, once it is safely stored. */
  onEntry(listener: (entry: Data.JournalEntry) => void): void {
    this.#onEntry = listener;
  }

  /** Ends a session of the built-in sign-in for every server. It is remembered until `expiresAt`, in ISO 8601. */
  endSession(id: string, expiresAt: string): Promise<void> {
    return this.#write(async (sql) => {
      await sql('DELETE FROM ended_sessions WHERE expires_at < ?', new Date().toISOString());
      await sql('INSERT INTO ended_sessions (id, expires_at) VALUES (?, ?) ON CONFLICT DO NOTHING', id, expiresAt);
    });
  }

  /**
   * Runs `work` while no other process does. A holder that stalls can lose the lock, which `commit` makes safe.
   * Rejects with `LOCK_TIMEOUT` if another holder lives on but makes no progress.
   */
  lock<T>(work: () => Promise<T>): Promise<T> {
    const onTaken = limitLockWait(() => this.#database.read((sql) => revisionOf(sql)));
    return this.#database.lock(work, onTaken);
  }

  /**
   * Calls `listener` when another process may have changed something, and `onLoss` when the database has been deleted
   * or replaced. The error says what became of its content.
   */
  subscribe(listener: () => void, onLoss?: (error: ThemeScssError) => void): void {
    this.#onLoss = onLoss;
    this.#database.subscribe(listener, ({ code, params }) => {
      this.#lossReported = true;
      onLoss?.(new ThemeScssError(code, params));
    });
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  async #read(): Promise<Data.Stored> {
    const known = this.#known;
    let next = await this.#load(known);
    if (known && !follows(next.identity, next.stored.revision, known)) {
      const isEmptied = isConfigured(known.stored) && !isConfigured(next.stored);
      if (isEmptied) {
        await this.#copyConfiguration(known.stored);
        next = await this.#load(undefined);
      }
      if (!this.#lossReported) this.#onLoss?.(new ThemeScssError(isEmptied ? 'DATABASE_EMPTIED' : 'DATABASE_REPLACED'));
    }
    this.#lossReported = false;
    this.#known = next;
    return next.stored;
  }

  #load(known: Known | undefined): Promise<Known> {
    return this.#database.read(async (sql, identity) => {
      const revision = await revisionOf(sql);
      const base = known && follows(identity, revision, known) ? known.stored : undefined;
      if (base?.revision === revision) return { identity, stored: base };
      const endedSessions = new Set((await sql<{ id: string }>('SELECT id FROM ended_sessions')).map(({ id }) => id));
      const outputs = await outputsOf(sql, base);
      return { identity, stored: { revision, ...(await configurationOf(sql)), endedSessions, outputs } };
    });
  }

  /** Gives a new database the old one's pairs and settings, unless another process has configured it meanwhile. */
  #copyConfiguration({ settings, pairs }: Data.Configuration): Promise<void> {
    return this.configure((stored) => (isConfigured(stored) ? {} : { settings, pairs }));
  }

  /** Increasing the revision locks its row, so writers take turns. */
  #write<T>(work: (sql: Sql, revision: number, identity: string) => Promise<T>): Promise<T> {
    return this.#database.write(async (sql, identity) =>
      work(sql, await revisionOf(sql, 'UPDATE state SET revision = revision + 1 RETURNING revision'), identity),
    );
  }
}

/** Whether this is the known database, at the same or a later revision. A lower revision means a restored backup. */
function follows(identity: string, revision: number, known: Known): boolean {
  return identity === known.identity && revision >= known.stored.revision;
}

async function revisionOf(sql: Sql, statement = 'SELECT revision FROM state'): Promise<number> {
  return (await sql<{ revision: number }>(statement))[0]?.revision ?? 0;
}

function isConfigured({ pairs, settings }: Data.Configuration): boolean {
  return pairs.length > 0 || Object.keys(settings).length > 0;
}
