import path from 'node:path';
import { Disk } from '../../files/disk.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import { mirroredNamesOf } from '../inventory/mirrored-names.ts';

/** A warning if the theme ships a right-to-left copy of the pair's CSS that no pair keeps up to date. */
export function staleMirrorWarnings({ config, targets }: Snapshot, { pair, output: { build } }: Target): Diagnostic[] {
  if (!build || targets.some((other) => other.pair.scssPath === pair.scssPath && other.pair.direction)) return [];
  const disk = new Disk();
  // A much smaller file is no copy: it was written by hand, to be loaded on top of the pair's CSS.
  const isCopy = (file: string): boolean => (disk.stat(path.join(config.root, file))?.size ?? 0) > build.bytes / 2;
  const copy = mirroredNamesOf(pair.cssPath).find(
    (file) => isCopy(file) && !targets.some((other) => other.pair.cssPath === file),
  );
  if (!copy) return [];
  const params = { path: copy, source: pair.scssPath };
  return [advise(diagnose('TWIN_NOT_COMPILED', params), 'ADVICE_ADD_TWIN', params)];
}
