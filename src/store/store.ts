import pLimit from 'p-limit';
import type { Dependency } from '../compiler/load/index.ts';
import { ThemeScssError } from '../shared/error.ts';
import type { TimelineEntry } from '../shared/types/design.ts';
import type { Database, Sql } from './sql/database.ts';
import type { DatabaseUrl } from './sql/database-url.ts';
import { limitLockWait } from './sql/lock-wait.ts';
import { addEntry, entriesIn, summariesIn } from './tables/activity.ts';
import { buildsOf, cachedCompilesOf, contentsOf, saveBuild, saveCachedCompile } from './tables/builds.ts';
import { dropOutput, expiringOutputs, outputsOf, reviewRetired, saveOutput, touchOutput } from './tables/outputs.ts';
import { bumpVersion, pairsOf, replacePairs } from './tables/pairs.ts';
import { endedSessionsOf, endSession } from './tables/sessions.ts';
import { saveSettings, settingsOf } from './tables/settings.ts';
import type {
  CachedCompile,
  Commit,
  Configuration,
  Edit,
  JournalEntry,
  JournalRange,
  NewBuild,
  Stored,
  StoredBuild,
} from './tables/types.ts';
import { saveUploads, uploadOf } from './tables/uploads.ts';

export type { Peers } from './sql/database.ts';
export * from './tables/types.ts';

/** What was last read, and from which database. */
interface Known {
  readonly identity: string;
  readonly stored: Stored;
}

/** The store, on any database. Each write takes the next revision, so a reader loads only what is new to it. */
export class Store {
  readonly peers: Database['peers'];
  readonly #database: Database;
  readonly #inTurn = pLimit(1);
  #known: Known | undefined;
  #onLoss: ((error: ThemeScssError) => void) | undefined;
  #onEntry: ((entry: JournalEntry) => void) | undefined;
  /** Whether the database has already reported a loss since the last read. */
  #lossReported = false;

  constructor(database: Database) {
    this.#database = database;
    this.peers = database.peers;
  }

  /** Reads run one at a time. If an older read finished last, its lower revision would look like a restored backup. */
  read(): Promise<Stored> {
    return this.#inTurn(() => this.#read());
  }

  async configure(edit: (stored: Configuration) => Edit): Promise<void> {
    const entry = await this.#write((sql, revision) => applyEdit(sql, revision, edit));
    if (entry) this.#onEntry?.(entry);
  }

  async commit(cssPath: string, { predecessor, state, build, bump, edit, keptBuilds }: Commit): Promise<boolean> {
    const done = await this.#write(async (sql, revision, identity) => {
      // The predecessor was read from a database that is gone.
      if (this.#known && this.#known.identity !== identity) return undefined;
      const row = await touchOutput(sql, cssPath, revision);
      if (row.generation !== predecessor) return undefined;
      let buildId = row.build_id;
      if (build) {
        const version = (bump && (await bumpVersion(sql, cssPath, bump))) ?? build.version;
        buildId = await saveBuild(sql, cssPath, { ...build, version }, revision, buildId, keptBuilds);
        const { inputs, warnings, unapplied, places, held } = state;
        if (inputs && !held)
          await saveCachedCompile(sql, cssPath, { inputs, warnings, unapplied, places, buildId }, revision);
      }
      await sql('UPDATE builds SET revision = ? WHERE id = ?', revision, buildId);
      await saveOutput(sql, cssPath, buildId, state);
      return { entry: edit && (await applyEdit(sql, revision, edit)) };
    });
    if (done?.entry) this.#onEntry?.(done.entry);
    return done !== undefined;
  }

  drop(cssPaths: readonly string[]): Promise<void> {
    return this.#write(async (sql, revision) => {
      for (const cssPath of cssPaths) await dropOutput(sql, cssPath);
      await reviewRetired(sql, revision);
    });
  }

  removedBuilds(cssPath: string): Promise<StoredBuild[]> {
    return this.#database.read((sql) => buildsOf(sql, cssPath));
  }

  expiringPairs(): Promise<string[]> {
    return this.#database.read(expiringOutputs);
  }

  journal(range: JournalRange): Promise<JournalEntry[]> {
    return this.#database.read((sql) => entriesIn(sql, range));
  }

  summaries(range: JournalRange): Promise<TimelineEntry[]> {
    return this.#database.read((sql) => summariesIn(sql, range));
  }

  onEntry(listener: (entry: JournalEntry) => void): void {
    this.#onEntry = listener;
  }

  upload(hash: string): Promise<Buffer | null> {
    return this.#database.read((sql) => uploadOf(sql, hash));
  }

  async isCurrent(cssPath: string, predecessor: number): Promise<boolean> {
    const [row] = await this.#database.read((sql) =>
      sql<{ generation: number }>('SELECT generation FROM outputs WHERE css_path = ?', cssPath),
    );
    return (row?.generation ?? 0) === predecessor;
  }

  endSession(id: string, expiresAt: string): Promise<void> {
    return this.#write((sql) => endSession(sql, id, expiresAt));
  }

  keep(cssPath: string, build: NewBuild): Promise<void> {
    return this.#write(async (sql, revision) => {
      const { build_id } = await touchOutput(sql, cssPath, revision);
      await saveBuild(sql, cssPath, build, revision, build_id);
    });
  }

  cachedCompiles(cssPath: string, current?: Dependency): Promise<CachedCompile[]> {
    return this.#database.read((sql) => cachedCompilesOf(sql, cssPath, current));
  }

  content(hash: string): Promise<Buffer | null> {
    return this.#database.read(async (sql) => {
      const [row] = await sql<{ bytes: Buffer }>('SELECT bytes FROM contents WHERE hash = ?', hash);
      return row?.bytes ?? uploadOf(sql, hash);
    });
  }

  contents(buildId: number): Promise<ReadonlyMap<string, Buffer>> {
    return this.#database.read((sql) => contentsOf(sql, buildId));
  }

  lock<T>(work: () => Promise<T>): Promise<T> {
    const onTaken = limitLockWait(() => this.#database.read((sql) => revisionOf(sql)));
    return this.#database.lock(work, onTaken);
  }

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

  async #read(): Promise<Stored> {
    const known = this.#known;
    let next = await this.#load(known);
    if (known && !follows(next.identity, next.stored.revision, known)) {
      const inherits = isConfigured(known.stored) && !isConfigured(next.stored);
      if (inherits) {
        await this.#copyConfiguration(known.stored);
        next = await this.#load(undefined);
      }
      if (!this.#lossReported) this.#onLoss?.(new ThemeScssError(inherits ? 'DATABASE_EMPTIED' : 'DATABASE_REPLACED'));
    }
    this.#lossReported = false;
    this.#known = next;
    return next.stored;
  }

  #load(known: Known | undefined): Promise<Known> {
    return this.#database.read(async (sql, identity) => {
      const revision = await revisionOf(sql);
      const base = known && follows(identity, revision, known) ? known.stored : undefined;
      return { identity, stored: base?.revision === revision ? base : await load(sql, revision, base) };
    });
  }

  /** Gives a new database the old one's pairs and settings, unless another process has configured it meanwhile. */
  #copyConfiguration({ settings, pairs }: Stored): Promise<void> {
    return this.#write(async (sql, revision) => {
      if ((await sql('SELECT 1 FROM pairs UNION SELECT 1 FROM settings')).length > 0) return;
      await saveSettings(sql, settings);
      await replacePairs(sql, revision, pairs);
    });
  }

  /** Increasing the revision locks its row, which serializes the writers. */
  #write<T>(work: (sql: Sql, revision: number, identity: string) => Promise<T>): Promise<T> {
    return this.#database.write(async (sql, identity) =>
      work(sql, await revisionOf(sql, 'UPDATE state SET revision = revision + 1 RETURNING revision'), identity),
    );
  }
}

/** Stores what `edit` returns. Its entry takes the revision as its id. */
async function applyEdit(
  sql: Sql,
  revision: number,
  edit: (stored: Configuration) => Edit,
): Promise<JournalEntry | undefined> {
  const stored = { settings: await settingsOf(sql), pairs: await pairsOf(sql) };
  const { settings = {}, pairs, renames, files, entry } = edit(stored);
  await saveSettings(sql, settings);
  if (pairs) await replacePairs(sql, revision, pairs, renames);
  if (files) await saveUploads(sql, files, revision);
  if (entry) await addEntry(sql, { id: revision, ...entry });
  return entry && { id: revision, ...entry };
}

/** Whether this is the known database, at the same or a later revision. A lower revision means a restored backup. */
function follows(identity: string, revision: number, known: Known): boolean {
  return identity === known.identity && revision >= known.stored.revision;
}

async function revisionOf(sql: Sql, statement = 'SELECT revision FROM state'): Promise<number> {
  return (await sql<{ revision: number }>(statement))[0]?.revision ?? 0;
}

async function load(sql: Sql, revision: number, known: Stored | undefined): Promise<Stored> {
  return {
    revision,
    settings: await settingsOf(sql),
    pairs: await pairsOf(sql),
    endedSessions: await endedSessionsOf(sql),
    outputs: await outputsOf(sql, known),
  };
}

function isConfigured({ pairs, settings }: Stored): boolean {
  return pairs.length > 0 || Object.keys(settings).length > 0;
}

/** Where a store is: in PostgreSQL if there is a URL, or else in `dataDir`. */
export interface StorePlace {
  readonly dataDir: string;
  readonly databaseUrl?: DatabaseUrl | undefined;
}

/** The store at `place`. It connects on first use, so this fails only if the driver is not installed. */
export async function openStore({ dataDir, databaseUrl }: StorePlace): Promise<Store> {
  return new Store(
    databaseUrl
      ? new (await import('./sql/postgres.ts')).PostgresDatabase(databaseUrl)
      : new (await import('./sql/sqlite.ts')).SqliteDatabase(dataDir),
  );
}
