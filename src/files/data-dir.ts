import fs from 'node:fs';
import path from 'node:path';

/** Creates `dataDir` with a `.gitignore`. A folder that is not empty gets none, since it may be the project itself. */
export function prepareDataDir(dataDir: string): void {
  fs.mkdirSync(dataDir, { recursive: true });
  if (fs.readdirSync(dataDir).length === 0) fs.writeFileSync(path.join(dataDir, '.gitignore'), '*\n');
}
