import fs from 'node:fs';
import Sqlite, { type Statement } from 'better-sqlite3';
import { codeOf, ThemeScssError } from '../../shared/error.ts';
import { remember } from '../../shared/remember.ts';
import type { Parameter } from './database.ts';
import { migrationFrom, SCHEMA_VERSION } from './migrations.ts';

/** The rows of every table, by the table's name. */
export type Dump = ReadonlyMap<string, readonly Record<string, Parameter>[]>;

/**
 * Built against Node 24.19, better-sqlite3 aborts the process when one of its objects is garbage collected
 * (nodejs/node#65446). So every connection stays here with its statements, even once it is closed. For the same reason
 * we never call `pragma()` or `transaction()`, which make statements of their own.
 */
const connections: Connection[] = [];

/** One connection to a SQLite file. It prepares each statement once. */
export class Connection {
  /** Differs from that of every other connection in this process. */
  readonly id: number;
  readonly #file: string;
  readonly #inode: string | undefined;
  readonly #native: Sqlite.Database;
  readonly #statements = new Map<string, Statement>();
  #ready = false;

  constructor(file: string) {
    this.#file = file;
    this.#native = open(file);
    this.id = connections.push(this);
    this.#inode = inodeOf(file);
  }

  /** Whether the path still leads to the file that we have open. */
  get fileState(): 'same' | 'missing' | 'replaced' {
    const inode = inodeOf(this.#file);
    if (inode === undefined) return 'missing';
    return inode === this.#inode ? 'same' : 'replaced';
  }

  run<Row>(text: string, ...parameters: Parameter[]): Row[] {
    const statement = remember(this.#statements, text, () => this.#native.prepare(text));
    if (statement.reader) return statement.all(...parameters) as Row[];
    statement.run(...parameters);
    return [];
  }

  /** The first value that a pragma returns. */
  ask(pragma: string): unknown {
    return Object.values(this.run<object>(`PRAGMA ${pragma}`)[0] ?? {})[0];
  }

  /** Checks the file and brings its schema up to date, unless that has been done. */
  setUp(): void {
    if (this.#ready) return;
    const migration = (): string => migrationFrom(this.ask('user_version') as number);
    // Both checks come before the first write, so that a file that we refuse stays as it is.
    const outdated = migration() !== '';
    if (this.ask('quick_check(1)') !== 'ok') throw new ThemeScssError('DATABASE_CORRUPT');
    this.#native.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON');
    // A checkpoint blocks the event loop for as long as it takes to flush the log, so the log stays short.
    this.#native.exec('PRAGMA wal_autocheckpoint = 200');
    // The version is read again in the transaction, because another process may have migrated meanwhile.
    if (outdated) {
      this.#atomically('BEGIN IMMEDIATE', () =>
        this.#native.exec(`${migration()}; PRAGMA user_version = ${SCHEMA_VERSION}`),
      );
    }
    this.#ready = true;
  }

  /** Closes the connection to a deleted or replaced file, and returns its content if that can still be read. */
  abandon(): Dump | undefined {
    try {
      const tables = this.run<{ name: string }>("SELECT name FROM sqlite_master WHERE type = 'table'");
      const dump: Dump = this.#atomically(
        'BEGIN',
        () => new Map(tables.map(({ name }) => [name, this.run(`SELECT * FROM "${name}"`)])),
      );
      // If only the file was replaced, its write-ahead log is still there, and SQLite would apply it to the new file.
      this.ask('wal_checkpoint(TRUNCATE)');
      return this.#ready ? dump : undefined;
    } catch {
      return undefined;
    } finally {
      this.close();
    }
  }

  /** Fills a database that has never been written to. Returns false, and changes nothing, if it has been. */
  fill(dump: Dump): boolean {
    return this.#atomically('BEGIN IMMEDIATE', () => {
      if (this.run('SELECT 1 FROM state WHERE revision > 0').length > 0) return false;
      this.#native.exec('PRAGMA defer_foreign_keys = ON; DELETE FROM state');
      for (const [table, rows] of dump) {
        for (const values of rows.map((row) => Object.values(row))) {
          this.run(`INSERT INTO "${table}" VALUES (${values.map(() => '?').join(', ')})`, ...values);
        }
      }
      return true;
    });
  }

  rollBack(): void {
    if (this.#native.inTransaction) this.#native.exec('ROLLBACK');
  }

  close(): void {
    this.#native.close();
  }

  #atomically<T>(begin: string, work: () => T): T {
    try {
      this.#native.exec(begin);
      const result = work();
      this.#native.exec('COMMIT');
      return result;
    } finally {
      this.rollBack();
    }
  }
}

/** better-sqlite3 loads its native module when the first database is opened, so a broken install shows here. */
function open(file: string): Sqlite.Database {
  try {
    return new Sqlite(file, { timeout: 0 });
  } catch (cause) {
    if (codeOf(cause) === 'ERR_DLOPEN_FAILED') {
      throw new ThemeScssError('NATIVE_MODULE_MISMATCH', { version: process.version }, { cause });
    }
    // The `bindings` package lists the places where it has looked in `tries`.
    if (cause instanceof Error && 'tries' in cause) throw new ThemeScssError('NATIVE_MODULE_MISSING', {}, { cause });
    throw cause;
  }
}

/** The inode identifies the file, because it cannot be reused while the file is open. */
function inodeOf(file: string): string | undefined {
  try {
    const { dev, ino } = fs.statSync(file, { bigint: true });
    return `${dev} ${ino}`;
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
