import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { expect } from 'vitest';
import { programPath } from './installed.js';
import { freePort } from './programs.js';

export const PASSWORD = 'p@ss/wörd-4711';
/** PostgreSQL refuses to run as root, so then it runs as `nobody`. */
const USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

/** Starts a PostgreSQL server of its own, on loopback, with the installed programs. */
export async function startPostgres() {
  const programs = findPrograms();
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'theme-scss-pg-'));
  if (USER.uid) fs.chownSync(dir, USER.uid, USER.gid);
  const [data, passwordFile] = [path.join(dir, 'data'), path.join(dir, 'password')];
  const options = { ...USER, cwd: dir, env: { ...process.env, LC_ALL: 'C' } };
  fs.writeFileSync(passwordFile, PASSWORD);
  const setup = ['-D', data, '-U', 'owner', '-A', 'password', '-E', 'UTF8', '--no-sync', `--pwfile=${passwordFile}`];
  await promisify(execFile)(programs.initdb, setup, options);

  const port = await freePort();
  const url = `postgres://owner:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/postgres`;
  let child: ReturnType<typeof spawn>;
  let schemas = 0;
  const server = {
    url,
    /** The URL of a schema that no test has used. */
    freshUrl: () => `${url}?schema=site_${++schemas}`,
    async query(text) {
      const client = new pg.Client(url);
      await client.connect();
      return client.query(text).finally(() => client.end());
    },
    async start() {
      const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', `port=${port}`];
      const args = ['-D', data, ...settings.flatMap((setting) => ['-c', setting])];
      child = spawn(programs.postgres, args, { ...options, stdio: 'ignore' });
      for (const deadline = Date.now() + 30_000; ; await new Promise((resolve) => setTimeout(resolve, 50))) {
        const error = await server.query('SELECT 1').then(() => null, String);
        if (!error || Date.now() > deadline) return expect(error).toBeNull();
      }
    },
    async stop() {
      if (child.kill('SIGINT')) await once(child, 'exit');
    },
    async remove() {
      await server.stop();
      fs.rmSync(dir, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

function findPrograms() {
  const initdb = programPath('PostgreSQL');
  return { initdb, postgres: path.join(fs.realpathSync(initdb), '../postgres') };
}
