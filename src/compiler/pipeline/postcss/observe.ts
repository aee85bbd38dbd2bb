// PurgeCSS and many other plugins report no dependencies, and none reports what a config imports. So the PostCSS
// process watches its own use of the disk. This patches `node:fs`, and must never be loaded into the host.
import fs from 'node:fs';
import { Session } from 'node:inspector';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Use } from './process.ts';

type Note = (use: Use) => void;

const { existsSync } = fs;

/**
 * Notes each file that is read or looked for, and each folder that is listed. Our own output is read as empty:
 * where a content glob covers it, each class in it would otherwise keep itself alive.
 */
export function observeFiles(note: Note, isOutput: (file: string) => boolean): void {
  intercept(['readFile'], (file) => {
    if (isOutput(file)) return os.devNull;
    return void note({ kind: existsSync(file) ? 'read' : 'missing', path: file });
  });
  intercept(['access', 'exists'], (file) => void (existsSync(file) || note({ kind: 'missing', path: file })));
  intercept(['readdir', 'opendir'], (folder) => void note({ kind: 'listed', path: folder }));
  syncBuiltinESMExports();
}

/** Notes the modules that have been loaded so far. Node reads ES modules past `node:fs`, but V8 knows them all. */
export function noteModules(note: Note): void {
  const session = new Session();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    if (url.startsWith('file:') && !url.includes('/node_modules/')) note({ kind: 'read', path: fileURLToPath(url) });
  });
  session.post('Debugger.enable');
  session.disconnect();
}

/** Calls `before` ahead of each of these functions, in all their forms. It may return a path to use instead. */
function intercept(names: readonly string[], before: (file: string) => string | undefined): void {
  const forms = names.flatMap((name): [object, string][] => [
    [fs, name],
    [fs, `${name}Sync`],
    [fs.promises, name],
  ]);
  for (const [owner, name] of forms.filter(([owner, name]) => name in owner)) {
    const apply = (original: () => unknown, self: unknown, [given, ...rest]: unknown[]): unknown => {
      const file = given instanceof URL ? fileURLToPath(given) : given;
      const other = typeof file === 'string' ? before(path.resolve(file)) : undefined;
      return Reflect.apply(original, self, [other ?? given, ...rest]);
    };
    Reflect.set(owner, name, new Proxy(Reflect.get(owner, name), { apply }));
  }
}
