import { Socket } from 'node:net';
import pLimit from 'p-limit';
import type pg from 'pg';
import type { Peers } from './database.ts';
import type { Driver } from './postgres-driver.ts';

const RECONNECT_MS = 500;
const PING_MS = 10_000;
/** How long the other servers get to reconnect after an outage. */
const RECOVERY_MS = 5000;

const HELD_BY_ANOTHER = `
  SELECT 1 FROM pg_locks l JOIN pg_database d ON d.oid = l.database
  WHERE d.datname = current_database() AND l.locktype = 'advisory' AND l.classid = $1 AND l.objid = $2
    AND l.pid <> pg_backend_pid() LIMIT 1`;

/**
 * The one connection that a server keeps open. It listens for changes, and advertises by holding a shared advisory
 * lock, which PostgreSQL releases when the server dies. It reconnects by itself, and lets Node exit while it is idle.
 */
export class Session implements Peers {
  readonly #driver: Driver;
  readonly #inTurn = pLimit(1);
  #listener: (() => void) | undefined;
  #connection: { readonly client: pg.Client; readonly socket: Socket } | undefined;
  #advertised: string | null = null;
  #timer: NodeJS.Timeout | undefined;
  #failedAt = Number.NEGATIVE_INFINITY;
  #closed = false;

  constructor(driver: Driver) {
    this.#driver = driver;
  }

  listen(listener: () => void): void {
    this.#listener = listener;
    this.#pingIn(0);
  }

  async advertise(key: string | null): Promise<void> {
    if (key === this.#advertised) return;
    this.#advertised = key;
    await this.#use((client) => this.#takeAdvertisedLock(client));
  }

  async isAdvertised(key: string): Promise<boolean> {
    const result = await this.#use((client) => client.query(HELD_BY_ANOTHER, this.#driver.lockKey(key)));
    return result?.rows.length !== 0 || Date.now() - this.#failedAt < RECOVERY_MS;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#disconnect();
    await this.#inTurn(() => undefined);
  }

  /** Runs `work` on the connection. Returns undefined if the connection is closed or fails. */
  #use<T>(work: (client: pg.Client) => Promise<T>): Promise<T | undefined> {
    return this.#inTurn(async () => {
      if (this.#closed) return undefined;
      try {
        this.#connection?.socket.ref();
        const client = this.#connection?.client ?? (await this.#connect());
        const result = await work(client);
        this.#pingIn(PING_MS);
        return result;
      } catch {
        this.#reconnectSoon();
        return undefined;
      } finally {
        this.#connection?.socket.unref();
      }
    });
  }

  async #connect(): Promise<pg.Client> {
    const socket = new Socket();
    const client = new this.#driver.pg.Client({ ...this.#driver.config(), stream: () => socket });
    this.#connection = { client, socket };
    client.on('notification', () => this.#listener?.());
    client.on('error', () => this.#connection?.client === client && this.#reconnectSoon());
    await client.connect();
    await client.query(`LISTEN "${this.#driver.schema}"`);
    await this.#takeAdvertisedLock(client);
    // We may have missed a notification while we were disconnected.
    this.#listener?.();
    return client;
  }

  async #takeAdvertisedLock(client: pg.Client): Promise<void> {
    const key = this.#advertised && this.#driver.lockKey(this.#advertised);
    await client.query(`SELECT pg_advisory_unlock_all()${key ? `; SELECT pg_advisory_lock_shared(${key})` : ''}`);
  }

  #reconnectSoon(): void {
    this.#failedAt = Date.now();
    this.#disconnect();
    this.#pingIn(RECONNECT_MS);
  }

  #disconnect(): void {
    const connection = this.#connection;
    this.#connection = undefined;
    connection?.socket.destroy();
  }

  /** Using a connection is the only way to notice that the network has silently dropped it. */
  #pingIn(delayMs: number): void {
    clearTimeout(this.#timer);
    if (this.#closed) return;
    this.#timer = setTimeout(() => void this.#use((client) => client.query('SELECT 1')), delayMs).unref();
  }
}
