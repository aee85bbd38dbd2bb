// When the database is emptied under a running server, the server gives it back the settings that it has in memory.
// Those name the uploads, but do not hold their bytes.
import fs from 'node:fs/promises';
import path from 'node:path';
import { hashOf } from '../../shared/hash.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Store } from '../../store/store.ts';
import { extrasOf } from '../stored.ts';
import { pathOfUpload } from '../upload-usage.ts';

/** Stores the uploads that the database lacks again, as far as a build has published them to `outputDir`. */
export async function recoverUploads(store: Store, { design, outputDir }: Snapshot): Promise<void> {
  const found = new Map<string, Buffer>();
  for (const upload of Object.values(design.uploads)) {
    if (await store.upload(upload.hash)) continue;
    const bytes = await fs.readFile(path.join(outputDir, pathOfUpload(upload))).catch(() => undefined);
    if (bytes && hashOf(bytes) === upload.hash) found.set(upload.hash, bytes);
  }
  if (found.size === 0) return;
  await store.configure((stored) => ({
    files: new Map(Object.values(extrasOf(stored).uploads).map(({ hash }) => [hash, found.get(hash)])),
  }));
}
