import { z } from 'zod';
import { lastingTargets, Roots } from '../../compiler/config/index.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Settings } from '../../shared/settings.ts';
import type { Pair } from '../../shared/types.ts';
import { validate } from '../../shared/validation.ts';
import type { Store } from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { pairsSchema, refuseEscapes } from './pair.ts';
import { lastingSettingsSchema, settingsIn } from './settings.ts';
import type { Snapshot } from './snapshot.ts';
import { versionsAfterSave } from './version.ts';

const FORMAT = 1;

/** The format of an export. It has no builds, because they can be compiled from the sources. */
export interface Transfer {
  readonly format: number;
  readonly pairs: readonly Pair[];
  readonly settings: Settings;
}

const schema = z
  .strictObject({ format: z.literal(FORMAT), pairs: pairsSchema, settings: lastingSettingsSchema })
  .partial();

/** The pairs and settings that are in force, wherever they are set. A value that an import would refuse is left out. */
export function exportOf({ records, settings, config }: Snapshot): Transfer {
  const targets = lastingTargets.safeParse(settings.targets).data ?? null;
  return {
    format: FORMAT,
    pairs: records.map(({ pair }) => pair),
    settings: { ...settings, targets, variables: config.variables },
  };
}

/** Turns an export into a change to the store. What the export omits is kept, and its versions are used unchanged. */
export function importOf(
  given: unknown,
  options: ResolvedOptions,
): Parameters<Store['configure']>[0] & { names: string[] } {
  const found = z.object({ format: z.number() }).safeParse(given).data?.format ?? FORMAT;
  if (found > FORMAT) throw new ThemeScssError('EXPORT_TOO_NEW', { found, known: FORMAT });
  const { pairs, ...rest } = validate(schema, given);
  const settings = settingsIn(rest.settings ?? {});
  if (!pairs) return { settings, names: Object.keys(settings) };
  refuseEscapes(pairs, new Roots(options.engine), options.outputDir);
  const stored = pairs.map(({ previousVersion: _, ...pair }) => ({ ...pair, ...versionsAfterSave(pair, undefined) }));
  return { settings, pairs: () => stored, names: ['pairs', ...Object.keys(settings)] };
}
