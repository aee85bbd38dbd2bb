// Every entry point imports this file first. We load texts, workers and the admin page from files beside our code, so a
// bundle cannot work, and without this check it would fail later with an error that says nothing of the cure.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

function isInOurPackage(): boolean {
  try {
    const manifest = path.join(fileURLToPath(import.meta.url), '../../../package.json');
    return JSON.parse(fs.readFileSync(manifest, 'utf8')).name === 'theme-scss';
  } catch {
    return false;
  }
}

if (!isInOurPackage()) {
  const message =
    'theme-scss has been bundled, but it needs its own files at run time. Mark it as external: `--external:theme-scss` for esbuild, `ssr.external` for Vite, `externals` for webpack, `serverExternalPackages` for Next.';
  throw Object.assign(new Error(message), { code: 'BUNDLED' });
}
