import fs from 'node:fs';
import path from 'node:path';

/** Creates `dataDir`, which ignores itself in git. A folder that holds other things, such as a project, is not hidden. */
export function prepareDataDir(dataDir: string): void {
  fs.mkdirSync(dataDir, { recursive: true });
  if (fs.readdirSync(dataDir).length === 0) fs.writeFileSync(path.join(dataDir, '.gitignore'), '*\n');
}
