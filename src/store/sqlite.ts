import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import Sqlite, { type Statement } from 'better-sqlite3';
import pLimit from 'p-limit';
import { prepareDataDir } from '../data-dir.ts';
import { causeOf, codeOf, ThemeScssError } from '../error.ts';
import type { Database, Sql } from './database.ts';
import { withFileLock } from './file-lock.ts';
import { migrationFrom, SCHEMA_VERSION } from './migrations.ts';

const FILE_NAME = 'theme-scss.db';
const BUSY_LIMIT_MS = 15_000;
const POLL_MS = 200;

/** A SQLite file and a file lock in `dataDir`, for any number of processes on one machine. It opens on first use. */
export class SqliteDatabase implements Database {
  readonly #dataDir: string;
  readonly #closing = new AbortController();
  /** The connection has one transaction at a time. */
  readonly #inTurn = pLimit(1);
  readonly #statements = new Map<string, Statement>();
  #connection: Sqlite.Database | undefined;
  #poll: NodeJS.Timeout | undefined;

  constructor(dataDir: string) {
    this.#dataDir = dataDir;
  }

  read<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return this.#transaction('BEGIN', work);
  }

  write<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return this.#transaction('BEGIN IMMEDIATE', work);
  }

  lock<T>(work: () => Promise<T>): Promise<T> {
    return withFileLock(this.#dataDir, this.#closing.signal, work);
  }

  /** SQLite cannot tell us of a change, but asking whether there was one takes microseconds. */
  subscribe(listener: () => void): void {
    let seen: unknown;
    this.#poll = setInterval(() => {
      try {
        const version = this.#connection?.pragma('data_version', { simple: true });
        if (version !== seen) listener();
        seen = version;
      } catch {
        // Busy or damaged. The next read reports it to someone who can act.
      }
    }, POLL_MS).unref();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    clearInterval(this.#poll);
    await this.#inTurn(() => this.#disconnect());
  }

  /** SQLite's own wait for another writer would block the event loop, so it is off and we wait here. */
  async #transaction<T>(begin: string, work: (sql: Sql) => Promise<T>): Promise<T> {
    for (const deadline = Date.now() + BUSY_LIMIT_MS; ; await delay(5 + Math.random() * 20)) {
      try {
        return await this.#inTurn(() => this.#attempt(begin, work));
      } catch (error) {
        if (!codeOf(error)?.startsWith('SQLITE_BUSY')) throw explain(error);
        if (Date.now() > deadline) throw new ThemeScssError('DATABASE_BUSY');
      }
    }
  }

  async #attempt<T>(begin: string, work: (sql: Sql) => Promise<T>): Promise<T> {
    if (this.#closing.signal.aborted) throw new ThemeScssError('CLOSED');
    this.#connection ??= connect(this.#dataDir);
    const connection = this.#connection;
    const sql: Sql = async <Row>(text: string, ...parameters: unknown[]): Promise<Row[]> => {
      const statement = this.#statements.get(text) ?? connection.prepare(text);
      this.#statements.set(text, statement);
      if (statement.reader) return statement.all(...parameters) as Row[];
      statement.run(...parameters);
      return [];
    };
    try {
      await sql(begin);
      const result = await work(sql);
      await sql('COMMIT');
      return result;
    } catch (error) {
      if (connection.inTransaction) connection.exec('ROLLBACK');
      // The cure for a damaged file is another file, which only a new connection sees.
      if (isDamage(error)) this.#disconnect();
      throw error;
    }
  }

  #disconnect(): void {
    this.#statements.clear();
    this.#connection?.close();
    this.#connection = undefined;
  }
}

function connect(dataDir: string): Sqlite.Database {
  prepareDataDir(dataDir);
  const connection = new Sqlite(path.join(dataDir, FILE_NAME), { timeout: 0 });
  const migration = (): string => migrationFrom(connection.pragma('user_version', { simple: true }) as number);
  try {
    // Both checks come before the first write, so that a file that we refuse stays as it is.
    const outdated = migration() !== '';
    if (connection.pragma('quick_check(1)', { simple: true }) !== 'ok') throw corrupt();
    for (const pragma of ['journal_mode = WAL', 'synchronous = NORMAL', 'foreign_keys = ON']) connection.pragma(pragma);
    // Asked again in the transaction: another process may have been first.
    const migrate = connection.transaction(() =>
      connection.exec(`${migration()}; PRAGMA user_version = ${SCHEMA_VERSION}`),
    );
    if (outdated) migrate.immediate();
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

function corrupt(cause?: unknown): ThemeScssError {
  return new ThemeScssError('DATABASE_CORRUPT', {}, { cause });
}

function isDamage(error: unknown): boolean {
  return error instanceof SyntaxError || /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(codeOf(error) ?? '');
}

function explain(error: unknown): unknown {
  if (isDamage(error)) return corrupt(error);
  if (error instanceof ThemeScssError || codeOf(error) === undefined) return error;
  return new ThemeScssError('DATA_DIR_UNUSABLE', { cause: causeOf(error) }, { cause: error });
}
