import type { Problem } from '../../shared/error.ts';

/** A value for one `?` of a statement. */
export type Parameter = string | number | Buffer | null;

/** Runs one statement, with `?` for each parameter, and returns its rows. */
export type Sql = <Row = never>(text: string, ...parameters: Parameter[]) => Promise<Row[]>;

/** The body of a transaction. `identity` changes when the database is replaced by another one, such as a backup. */
export type Work<T> = (sql: Sql, identity: string) => Promise<T>;

/** The other servers that share a store, each with its own copy of the sources. */
export interface Peers {
  /** Announces that this server has the sources that `key` names, until it announces another key or disconnects. */
  advertise(key: string | null): Promise<void>;
  /** Whether another server advertises `key`. While the connection is down, or just back, we assume that one does. */
  isAdvertised(key: string): Promise<boolean>;
}

/** What differs between SQLite and PostgreSQL. The store runs the same SQL on both. */
export interface Database {
  readonly peers?: Peers | undefined;
  /** Runs `work` in a transaction that sees one consistent state. */
  read<T>(work: Work<T>): Promise<T>;
  /** Runs `work` all or nothing, and tells the subscribers. */
  write<T>(work: Work<T>): Promise<T>;
  /** Runs `work` under the lock. `onTaken` is called after each failed attempt, and ends the wait by rejecting. */
  lock<T>(work: () => Promise<T>, onTaken: () => Promise<void>): Promise<T>;
  /** Calls `listener` when another process may have changed something, and `onLoss` when the database was deleted. */
  subscribe(listener: () => void, onLoss: (problem: Problem) => void): void;
  close(): Promise<void>;
}
