import { z } from 'zod';
import { lastingTargets, Roots } from '../../compiler/config/index.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Settings } from '../../shared/settings.ts';
import type { Pair } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import type { Configuration, Edit } from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { pairAfterSave, pairsSchema, refuseEscapes } from './pair.ts';
import { isInBoundary, lastingSettingsSchema, refuseOutside, settingsIn } from './settings.ts';
import type { Snapshot } from './snapshot.ts';
import { versionsAfterSave } from './version.ts';

const FORMAT = 2;

/** The format of an export. It has no builds, because they can be compiled from the sources. */
export interface Transfer {
  readonly format: number;
  readonly pairs: readonly Pair[];
  readonly settings: Settings;
}

const schema = z
  .strictObject({ format: z.literal([1, FORMAT]), pairs: pairsSchema, settings: lastingSettingsSchema })
  .partial();

/** The pairs and settings that are in force, wherever they are set. A value that an import would refuse is left out. */
export function exportOf({ records, settings, design, config }: Snapshot): Transfer {
  const roots = new Roots({ ...config, loadPaths: [] });
  const loadPaths = settings.loadPaths.filter((folder) => isInBoundary(roots, folder));
  const targets = lastingTargets.safeParse(settings.targets).data ?? null;
  return {
    format: FORMAT,
    pairs: records.map(({ pair }) => pair),
    settings: { ...settings, targets, loadPaths, ...design },
  };
}

/** Turns an export into a change to the store. What the export omits is kept, and its versions are used unchanged. */
export function importOf(
  given: unknown,
  options: ResolvedOptions,
): { edit: (stored: Configuration) => Edit; names: string[] } {
  const found = z.object({ format: z.number() }).safeParse(given).data?.format ?? FORMAT;
  if (found > FORMAT) throw new ThemeScssError('EXPORT_TOO_NEW', { found, known: FORMAT });
  const { pairs, ...rest } = validate(schema, given);
  const settings = settingsIn(rest.settings ?? {});
  refuseOutside(settings, new Roots(options.engine));
  if (pairs) refuseEscapes(pairs, new Roots(options.engine), options.outputDir);
  const edit = (stored: Configuration): Edit => ({
    settings,
    pairs: pairs?.map((pair) => {
      // Format 1 knows nothing of a pair's newer fields, so it leaves them as they are.
      const before = rest.format === FORMAT ? undefined : stored.pairs.find(({ cssPath }) => cssPath === pair.cssPath);
      return { ...pairAfterSave(pair, before), ...versionsAfterSave(pair, undefined) };
    }),
  });
  return { edit, names: [...(pairs ? ['pairs'] : []), ...Object.keys(settings)] };
}
