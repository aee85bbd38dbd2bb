import { dropBuilds, historiesSince, recipesOf, saveBuild, saveRecipe } from './builds.ts';
import type { Database, Sql } from './database.ts';
import {
  type Commit,
  type NewBuild,
  NO_OUTPUT,
  type Output,
  type Recipe,
  type Store,
  type Stored,
  type StoredPair,
} from './store.ts';

interface OutputRow {
  readonly css_path: string;
  readonly generation: number;
  readonly build_id: number | null;
  readonly standing: string | null;
}

/** The store, on any database. Each write takes the next revision, so a reader loads only what is new to it. */
export class SqlStore implements Store {
  readonly peers: Store['peers'];
  readonly #database: Database;
  #known: Stored | undefined;

  constructor(database: Database) {
    this.#database = database;
    this.peers = database.peers;
  }

  read(): Promise<Stored> {
    return this.#database.read(async (sql) => {
      const known = this.#known;
      const revision = await revisionOf(sql, 'SELECT revision FROM state');
      if (known?.revision === revision) return known;
      // A revision that has gone down means that a backup was put in the database's place.
      this.#known = await load(sql, revision, known && known.revision < revision ? known : undefined);
      return this.#known;
    });
  }

  configure({ settings = {}, pairs }: Parameters<Store['configure']>[0]): Promise<void> {
    return this.#write(async (sql) => {
      for (const [name, value] of Object.entries(settings)) {
        await sql(
          'INSERT INTO settings (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value',
          ...[name, JSON.stringify(value)],
        );
      }
      if (pairs) await replacePairs(sql, pairs);
    });
  }

  commit(cssPath: string, { predecessor, standing, build, bump }: Commit): Promise<boolean> {
    return this.#write(async (sql, revision) => {
      const row = await touchOutput(sql, cssPath, revision);
      if (row.generation !== predecessor) return false;
      let buildId = row.build_id;
      if (build) {
        const version = (bump && (await bumpVersion(sql, cssPath, bump))) ?? build.version;
        buildId = await saveBuild(sql, cssPath, { ...build, version }, revision, buildId);
        const { inputs, warnings, held } = standing;
        if (inputs && !held) await saveRecipe(sql, cssPath, { inputs, warnings, buildId }, revision);
      }
      await sql('UPDATE builds SET revision = ? WHERE id = ?', revision, buildId);
      await sql(
        'UPDATE outputs SET generation = generation + 1, build_id = ?, standing = ? WHERE css_path = ?',
        ...[buildId, JSON.stringify(standing), cssPath],
      );
      return true;
    });
  }

  async isCurrent(cssPath: string, predecessor: number): Promise<boolean> {
    const [row] = await this.#database.read((sql) =>
      sql<{ generation: number }>('SELECT generation FROM outputs WHERE css_path = ?', cssPath),
    );
    return (row?.generation ?? 0) === predecessor;
  }

  keep(cssPath: string, build: NewBuild): Promise<void> {
    return this.#write(async (sql, revision) => {
      const { build_id } = await touchOutput(sql, cssPath, revision);
      await saveBuild(sql, cssPath, build, revision, build_id);
    });
  }

  recipes(cssPath: string): Promise<Recipe[]> {
    return this.#database.read((sql) => recipesOf(sql, cssPath));
  }

  async content(hash: string): Promise<Buffer | null> {
    const [row] = await this.#database.read((sql) =>
      sql<{ bytes: Buffer }>('SELECT bytes FROM contents WHERE hash = ?', hash),
    );
    return row?.bytes ?? null;
  }

  lock<T>(work: () => Promise<T>): Promise<T> {
    return this.#database.lock(work);
  }

  subscribe(listener: () => void): void {
    this.#database.subscribe(listener);
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  /** Taking the revision locks its row, so that writers follow one another. */
  #write<T>(work: (sql: Sql, revision: number) => Promise<T>): Promise<T> {
    return this.#database.write(async (sql) =>
      work(sql, await revisionOf(sql, 'UPDATE state SET revision = revision + 1 RETURNING revision')),
    );
  }
}

async function revisionOf(sql: Sql, statement: string): Promise<number> {
  return (await sql<{ revision: number }>(statement))[0]?.revision ?? 0;
}

async function load(sql: Sql, revision: number, known: Stored | undefined): Promise<Stored> {
  const since = known?.revision ?? -1;
  const settings = await sql<{ name: string; value: string }>('SELECT name, value FROM settings');
  const histories = await historiesSince(sql, since);
  const rows = await sql<OutputRow & { revision: number }>(
    `SELECT css_path, revision, generation, build_id, CASE WHEN revision > ? THEN standing END AS standing FROM outputs`,
    since,
  );
  const outputOf = ({ css_path, generation, build_id, standing }: OutputRow): Output => {
    const history = histories.get(css_path) ?? [];
    const build = history.find(({ id }) => id === build_id) ?? null;
    return { ...NO_OUTPUT, ...JSON.parse(standing ?? '{}'), generation, build, history };
  };
  return {
    revision,
    settings: Object.fromEntries(settings.map(({ name, value }) => [name, JSON.parse(value)])),
    pairs: await pairsOf(sql),
    outputs: new Map(
      rows.map((row) => [row.css_path, (row.revision <= since && known?.outputs.get(row.css_path)) || outputOf(row)]),
    ),
  };
}

function pairsOf(sql: Sql): Promise<StoredPair[]> {
  return sql<StoredPair>(
    `SELECT scss_path AS "scssPath", css_path AS "cssPath", version, context, base_version AS "baseVersion"
     FROM pairs ORDER BY position`,
  );
}

/** A pair that is removed takes its history with it, so that the database stays bounded. Its CSS file stays. */
async function replacePairs(sql: Sql, update: (stored: readonly StoredPair[]) => readonly StoredPair[]): Promise<void> {
  const before = await pairsOf(sql);
  const after = update(before);
  await sql('DELETE FROM pairs');
  for (const [position, pair] of after.entries()) {
    await sql(
      'INSERT INTO pairs (css_path, scss_path, context, version, base_version, position) VALUES (?, ?, ?, ?, ?, ?)',
      ...[pair.cssPath, pair.scssPath, pair.context, pair.version, pair.baseVersion, position],
    );
  }
  const kept = new Set(after.map(({ cssPath }) => cssPath));
  for (const { cssPath } of before.filter((pair) => !kept.has(pair.cssPath))) {
    await dropBuilds(sql, cssPath, 0, null);
    await sql('DELETE FROM outputs WHERE css_path = ?', cssPath);
  }
}

async function touchOutput(sql: Sql, cssPath: string, revision: number): Promise<Omit<OutputRow, 'standing'>> {
  const [row] = await sql<OutputRow>(
    `INSERT INTO outputs (css_path, revision, generation) VALUES (?, ?, 0)
     ON CONFLICT (css_path) DO UPDATE SET revision = excluded.revision RETURNING css_path, generation, build_id`,
    ...[cssPath, revision],
  );
  return row as OutputRow;
}

async function bumpVersion(sql: Sql, cssPath: string, bump: (version: string) => string): Promise<string | undefined> {
  const [pair] = await sql<{ version: string }>('SELECT version FROM pairs WHERE css_path = ?', cssPath);
  const version = pair && bump(pair.version);
  if (version) await sql('UPDATE pairs SET version = ? WHERE css_path = ?', version, cssPath);
  return version;
}
