import type { DatabaseUrl } from '../database-url.ts';
import type { Store } from '../store.ts';
import { SqlStore } from './sql-store.ts';

/** Where a store is: in PostgreSQL if there is a URL, or else in `dataDir`. */
export interface StorePlace {
  readonly dataDir: string;
  readonly databaseUrl?: DatabaseUrl | undefined;
}

/** The store at `place`. It connects on first use, so this fails only if the driver is not installed. */
export async function openStore({ dataDir, databaseUrl }: StorePlace): Promise<Store> {
  return new SqlStore(
    databaseUrl
      ? new (await import('./postgres.ts')).PostgresDatabase(databaseUrl)
      : new (await import('./sqlite.ts')).SqliteDatabase(dataDir),
  );
}
