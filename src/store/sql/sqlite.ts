import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import pLimit from 'p-limit';
import { prepareDataDir } from '../../files/write.ts';
import { causeOf, codeOf, type Problem, ThemeScssError } from '../../shared/error.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import type { Database, Sql, Work } from './database.ts';
import { withFileLock } from './file-lock.ts';
import { Connection, type Dump } from './sqlite-connection.ts';

const FILE_NAME = 'theme-scss.db';
const BUSY_LIMIT_MS = 15_000;
const POLL_MS = 200;
/** How long we leave a refused file alone, unless it changes. Each try leaks a connection: see `Connection`. */
const REFUSAL_MS = 60_000;

/** A SQLite file and a file lock in `dataDir`, for any number of processes on one machine. It opens on first use. */
export class SqliteDatabase implements Database {
  readonly #dataDir: string;
  readonly #file: string;
  readonly #closing = new AbortController();
  /** The connection has one transaction at a time. */
  readonly #inTurn = pLimit(1);
  #connection: Connection | undefined;
  /** The content of a file that was deleted while we had it open. It is kept until there is a new file to put it in. */
  #rescued: Dump | undefined;
  /** Why the file was last refused. The error is thrown again for as long as the file has this stamp. */
  #refusal: { readonly error: unknown; readonly stamp: string; readonly until: number } | undefined;
  #onLoss: ((problem: Problem) => void) | undefined;
  #poll: NodeJS.Timeout | undefined;

  constructor(dataDir: string) {
    this.#dataDir = dataDir;
    this.#file = path.join(dataDir, FILE_NAME);
  }

  read<T>(work: Work<T>): Promise<T> {
    return this.#transaction('BEGIN', work);
  }

  write<T>(work: Work<T>): Promise<T> {
    return this.#transaction('BEGIN IMMEDIATE', work).finally(letVisitorsIn);
  }

  lock<T>(work: () => Promise<T>, onTaken: () => Promise<void>): Promise<T> {
    return withFileLock(this.#dataDir, this.#closing.signal, work, onTaken);
  }

  /** SQLite has no notifications, so we poll. Asking for its `data_version` takes microseconds. */
  subscribe(listener: () => void, onLoss: (problem: Problem) => void): void {
    this.#onLoss = onLoss;
    let seen: string | undefined;
    let wasMissing = false;
    this.#poll = setInterval(() => {
      try {
        const connection = this.#connection;
        const fileState = connection?.fileState;
        // A read would create the folder again. Whoever is deleting or swapping it gets one more interval to finish.
        const justGone = fileState === 'missing' && !wasMissing;
        wasMissing = fileState === 'missing';
        if (justGone) return;
        const state = connection
          ? `${connection.id} ${fileState} ${connection.ask('data_version')}`
          : this.#fileStamp();
        if (state !== seen) listener();
        seen = state;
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
  async #transaction<T>(begin: string, work: Work<T>): Promise<T> {
    for (const deadline = Date.now() + BUSY_LIMIT_MS; ; await delay(5 + Math.random() * 20)) {
      try {
        return await this.#inTurn(() => this.#attempt(begin, work));
      } catch (error) {
        if (!isBusy(error)) throw translated(error);
        if (Date.now() > deadline) throw new ThemeScssError('DATABASE_BUSY');
      }
    }
  }

  async #attempt<T>(begin: string, work: Work<T>): Promise<T> {
    if (this.#closing.signal.aborted) throw new ThemeScssError('CLOSED');
    const refusal = this.#refusal;
    if (refusal && Date.now() < refusal.until && refusal.stamp === this.#fileStamp()) throw refusal.error;
    this.#refusal = undefined;
    let connection: Connection | undefined;
    try {
      connection = this.#connect();
      const sql: Sql = async (text, ...parameters) => (connection as Connection).run(text, ...parameters);
      await sql(begin);
      // The identity includes the schema version, because SQLite's `.restore` changes that but keeps the file.
      const result = await work(sql, `${connection.id} ${connection.ask('schema_version')}`);
      await sql('COMMIT');
      return result;
    } catch (error) {
      connection?.rollBack();
      const refused = isDamage(error) || codeOf(error) === 'DATABASE_TOO_NEW';
      // The cure is another file or other permissions, and only a new connection would see those.
      if (refused || (!connection && !isBusy(error))) this.#disconnect();
      if (refused) this.#refusal = { error, stamp: this.#fileStamp(), until: Date.now() + REFUSAL_MS };
      throw error;
    }
  }

  /** A connection to the file that is in `dataDir` now. A deleted file is still open, so its content can be put back. */
  #connect(): Connection {
    const abandoned = this.#connection?.fileState === 'same' ? undefined : this.#connection;
    if (abandoned) {
      this.#connection = undefined;
      this.#rescued = abandoned.abandon() ?? this.#rescued;
    }
    try {
      if (!this.#connection) prepareDataDir(this.#dataDir);
      this.#connection ??= new Connection(this.#file);
      this.#connection.setUp();
      if (this.#rescued && this.#connection.fill(this.#rescued)) this.#onLoss?.({ code: 'DATABASE_PUT_BACK' });
      this.#rescued = undefined;
      return this.#connection;
    } catch (error) {
      if (abandoned && !isBusy(error)) this.#onLoss?.({ code: 'DATABASE_GONE' });
      throw error;
    }
  }

  #disconnect(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  /** A text that changes when the file or its write-ahead log does. */
  #fileStamp(): string {
    const stats = ['', '-wal'].map((suffix) => fs.statSync(this.#file + suffix, { throwIfNoEntry: false }));
    return stats.map((one) => one?.size && `${one.ino} ${one.size} ${one.mtimeMs}`).join();
  }
}

function isBusy(error: unknown): boolean {
  return codeOf(error)?.startsWith('SQLITE_BUSY') === true;
}

function isDamage(error: unknown): boolean {
  return error instanceof SyntaxError || /^(DATABASE_CORRUPT|SQLITE_(CORRUPT|NOTADB|ERROR))/.test(codeOf(error) ?? '');
}

function translated(error: unknown): unknown {
  if (error instanceof ThemeScssError) return error;
  if (isDamage(error)) return new ThemeScssError('DATABASE_CORRUPT', {}, { cause: error });
  if (codeOf(error) === undefined) return error;
  return new ThemeScssError('DATA_DIR_UNUSABLE', { cause: causeOf(error) }, { cause: error });
}
