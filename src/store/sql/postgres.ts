import { setTimeout as delay } from 'node:timers/promises';
import type pg from 'pg';
import { ThemeScssError } from '../../shared/error.ts';
import type { Database, Sql, Work } from './database.ts';
import type { DatabaseUrl } from './database-url.ts';
import { migrationFrom, SCHEMA_VERSION } from './migrations.ts';
import { Driver } from './postgres-driver.ts';
import { Session } from './postgres-session.ts';

/** As with the file lock, the holder sends a heartbeat every two seconds and counts as dead after ten silent ones. */
const HEARTBEAT_MS = 2000;
const SILENCE_MS = 10_000;
const RETRY_MS = 100;
/** A schema is ours if it has these tables. `schema_version` alone is not enough: migration tools have one too. */
const OUR_TABLES = ['schema_version', 'build_files'];

/** Runs statements that have no parameters, several at once. */
type SqlScript = (text: string) => Promise<unknown>;

/** A PostgreSQL schema and an advisory lock, for any number of servers. It connects on first use. */
export class PostgresDatabase implements Database {
  readonly peers: Session;
  readonly #driver: Driver;
  readonly #pool: pg.Pool;
  #migrated: Promise<void> | undefined;
  #closed: Promise<void> | undefined;

  constructor(url: DatabaseUrl) {
    this.#driver = new Driver(url);
    this.peers = new Session(this.#driver);
    this.#pool = new this.#driver.pg.Pool({ ...this.#driver.config(), max: 4, allowExitOnIdle: true });
    // With no listener, a connection that breaks would end the process. Its next query reports it.
    this.#pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  }

  read<T>(work: Work<T>): Promise<T> {
    return this.#onTables('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY', work);
  }

  write<T>(work: Work<T>): Promise<T> {
    return this.#onTables('BEGIN ISOLATION LEVEL READ COMMITTED', async (sql, identity) => {
      await sql(`NOTIFY "${this.#driver.schema}"`);
      return work(sql, identity);
    });
  }

  /** The lock belongs to a transaction that does nothing else, so it ends with its holder's connection. */
  async lock<T>(work: () => Promise<T>, onTaken: () => Promise<void>): Promise<T> {
    for (; ; await delay(RETRY_MS)) {
      let working: Promise<T> | undefined;
      await this.#transaction('BEGIN ISOLATION LEVEL READ COMMITTED', async (sql) => {
        const key = this.#driver.lockKey('compile');
        const [row] = await sql<{ taken: boolean }>('SELECT pg_try_advisory_xact_lock(?, ?) AS taken', ...key);
        if (!row?.taken) return;
        const heartbeat = setInterval(() => void sql('SELECT 1').catch(() => undefined), HEARTBEAT_MS);
        working = work();
        await Promise.allSettled([working]);
        clearInterval(heartbeat);
      }).catch((error: unknown) => {
        // Releasing a lost lock fails, but the work's result is still valid.
        if (!working) throw error;
      });
      if (working) return working;
      await onTaken();
    }
  }

  subscribe(listener: () => void): void {
    this.peers.listen(listener);
  }

  close(): Promise<void> {
    this.#closed ??= Promise.all([this.peers.close(), this.#pool.end()]).then(() => undefined);
    return this.#closed;
  }

  /** Runs a transaction on our tables, once they have been created or migrated. */
  async #onTables<T>(begin: string, work: Work<T>): Promise<T> {
    try {
      this.#migrated ??= this.#migrate();
      await this.#migrated;
      return await this.#transaction(begin, async (sql) => {
        const { version, identity } = await versionOf(sql);
        // This throws if a newer release on another server has migrated the schema while we ran.
        migrationFrom(version);
        return work(sql, identity);
      });
    } catch (error) {
      // After an outage the database may be another one, which needs its own migration.
      this.#migrated = undefined;
      throw error;
    }
  }

  #migrate(): Promise<void> {
    const { schema } = this.#driver;
    return this.#transaction('BEGIN ISOLATION LEVEL READ COMMITTED', async (sql, script) => {
      await sql('SELECT pg_advisory_xact_lock(?, ?)', ...this.#driver.lockKey('migrate'));
      // `IF NOT EXISTS` would need the right to create a schema, even if it exists.
      const found = await sql('SELECT 1 FROM pg_catalog.pg_namespace WHERE nspname = ?', schema);
      if (found.length === 0) await sql(`CREATE SCHEMA "${schema}"`);
      const rows = await sql<{ name: string }>(
        'SELECT tablename AS name FROM pg_catalog.pg_tables WHERE schemaname = ? ORDER BY tablename',
        schema,
      );
      const tables = rows.map(({ name }) => name);
      if (tables[0] === undefined) {
        await script('CREATE TABLE schema_version (version INTEGER NOT NULL); INSERT INTO schema_version VALUES (0)');
      } else if (!OUR_TABLES.every((name) => tables.includes(name))) {
        throw new ThemeScssError('SCHEMA_TAKEN', { schema, table: tables[0] });
      }
      const migration = migrationFrom((await versionOf(sql)).version);
      if (migration) await script(`${migration}; UPDATE schema_version SET version = ${SCHEMA_VERSION}`);
    });
  }

  async #transaction<T>(begin: string, work: (sql: Sql, script: SqlScript) => Promise<T>): Promise<T> {
    if (this.#closed) throw new ThemeScssError('CLOSED');
    const driver = this.#driver;
    const client = await driver.ask(() => this.#pool.connect());
    const script: SqlScript = (text) => driver.ask(() => client.query(text));
    const sql: Sql = async <Row>(text: string, ...parameters: unknown[]): Promise<Row[]> =>
      (await driver.ask(() => client.query(numbered(text), parameters))).rows as Row[];
    try {
      await script(
        `${begin}; SET LOCAL search_path = "${driver.schema}";
         SET LOCAL idle_in_transaction_session_timeout = ${SILENCE_MS}`,
      );
      const result = await work(sql, script);
      await script('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Dropping the connection rolls back, and does not wait for a server that may not answer.
      client.release(true);
      throw error;
    }
  }
}

/** The identity is the table's object id, which changes when the table is created again, as by `pg_restore`. */
async function versionOf(sql: Sql): Promise<{ version: number; identity: string }> {
  const query = 'SELECT version, tableoid::text AS identity FROM schema_version';
  return (await sql<{ version: number; identity: string }>(query))[0] ?? { version: 0, identity: '' };
}

/** `?, ?` → `$1, $2`. Our statements have no question mark that is not a parameter. */
function numbered(text: string): string {
  let count = 0;
  return text.replaceAll('?', () => `$${++count}`);
}
