import fs from 'node:fs/promises';
import path from 'node:path';
import type { Pair } from '../../shared/types.ts';
import { MAX_PAIRS } from '../config/pair.ts';
import { FIRST_VERSION } from '../config/version.ts';

const SKIPPED_FOLDERS = ['node_modules', 'vendor', 'bower_components'];
const MAX_DEPTH = 6;

/** A pair for each file in `folders` that is a stylesheet and no partial, with the target that it would usually have. */
export async function findEntries(folders: readonly string[]): Promise<Pair[]> {
  const sources = (await Promise.all(folders.map((folder) => entriesBelow(folder, '')))).flat().sort();
  const byTarget = new Map(sources.map((source) => [targetFor(source), source]));
  return [...byTarget].slice(0, MAX_PAIRS).map(([cssPath, scssPath]) => ({
    scssPath,
    cssPath,
    version: FIRST_VERSION,
    context: /(^|[/_-])admin[./_-]/.test(scssPath) ? 'admin' : 'frontend',
  }));
}

async function entriesBelow(root: string, folder: string): Promise<string[]> {
  const found: string[] = [];
  for (const entry of await fs.readdir(path.join(root, folder), { withFileTypes: true }).catch(() => [])) {
    if (/^[._]/.test(entry.name) || SKIPPED_FOLDERS.includes(entry.name)) continue;
    const file = path.posix.join(folder, entry.name);
    if (entry.isFile() && /\.s[ac]ss$/.test(file)) found.push(file);
    else if (entry.isDirectory() && file.split('/').length < MAX_DEPTH) found.push(...(await entriesBelow(root, file)));
  }
  return found;
}

/** `assets/scss/main.scss` → `assets/css/main.css`. */
function targetFor(source: string): string {
  return source.replace(/(^|\/)s[ac]ss\//, '$1css/').replace(/\.s[ac]ss$/, '.css');
}
