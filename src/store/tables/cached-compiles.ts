// The table `recipes`: which build each set of inputs has led to, so that an undo or a switch of branch runs no Sass.
import { type Dependency, digestOf } from '../../compiler/load/index.ts';
import type { Sql } from '../sql/database.ts';
import { type CachedCompile, KEPT_COMPILES, type TargetState } from './types.ts';

/** Remembers that the state's inputs lead to this build, and drops the oldest cached compiles. */
export async function saveCachedCompile(
  sql: Sql,
  cssPath: string,
  { inputs, warnings, unapplied, places, followed, held }: TargetState,
  buildId: number,
  revision: number,
): Promise<void> {
  // A restored build was not compiled from the inputs that it is held for.
  if (!inputs || held) return;
  await sql(
    `INSERT INTO recipes (css_path, digest, build_id, revision, details) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (css_path, digest) DO UPDATE
     SET build_id = excluded.build_id, revision = excluded.revision, details = excluded.details`,
    ...[
      cssPath,
      digestOf(inputs),
      buildId,
      revision,
      JSON.stringify({ inputs, warnings, unapplied, places, followed }),
    ],
  );
  await sql(
    `DELETE FROM recipes WHERE css_path = ? AND revision <= (
       SELECT revision FROM recipes WHERE css_path = ? ORDER BY revision DESC LIMIT 1 OFFSET ${KEPT_COMPILES})`,
    ...[cssPath, cssPath],
  );
}

/** A target's cached compiles, newest first, without those that recorded another value for the dependency `current`. */
export async function cachedCompilesOf(sql: Sql, cssPath: string, current?: Dependency): Promise<CachedCompile[]> {
  const rows = await sql<{ build_id: number; details: string }>(
    'SELECT build_id, details FROM recipes WHERE css_path = ? ORDER BY revision DESC',
    cssPath,
  );
  // After an edit nearly all rows are ruled out, and searching their JSON is much faster than parsing it.
  const [withAnyValue, withCurrentValue] = [`[${JSON.stringify(current?.[0])},`, JSON.stringify(current)];
  const possible = rows.filter(({ details }) => {
    const at = current ? details.indexOf(withAnyValue) : -1;
    return at < 0 || details.startsWith(withCurrentValue, at);
  });
  return possible.map(({ build_id, details }) => ({ buildId: build_id, ...JSON.parse(details) }));
}
