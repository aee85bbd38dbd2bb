import type { Store } from './store.ts';

/** Runs one statement, with `?` for each parameter, and returns its rows. */
export type Sql = <Row = never>(text: string, ...parameters: (string | number | Buffer | null)[]) => Promise<Row[]>;

/** What differs from one kind of database to another. The SQL on top of it is the same. */
export interface Database extends Pick<Store, 'peers' | 'lock' | 'subscribe' | 'close'> {
  /** Runs `work` on one consistent state. */
  read<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  /** Runs `work` all or nothing, and tells the subscribers. */
  write<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
}
