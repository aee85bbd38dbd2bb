import pg from 'pg';

/** The SQL that makes a release's database again: its `schema`, and the rows that it wrote. */
export async function dumpPostgres(postgresUrl, schema) {
  const client = new pg.Client(postgresUrl);
  await client.connect();
  const lines = [
    'CREATE SCHEMA theme_scss;\nSET search_path = theme_scss;',
    'CREATE TABLE schema_version (version INTEGER NOT NULL);',
    schema,
    'DELETE FROM state;',
  ];
  const literal = (value) =>
    value === null ? 'NULL' : pg.escapeLiteral(Buffer.isBuffer(value) ? `\\x${value.toString('hex')}` : String(value));
  // The schema creates a table after those that it refers to, which is the order that the rows need too.
  const tables = Array.from(schema.matchAll(/CREATE TABLE (\w+)/g), ([, table]) => table);
  for (const table of ['schema_version', ...tables]) {
    const { rows } = await client.query(`SELECT * FROM theme_scss.${table}`);
    lines.push(...rows.map((row) => `INSERT INTO ${table} VALUES (${Object.values(row).map(literal).join(', ')});`));
  }
  await client.end();
  return `${lines.join('\n')}\n`;
}
