// Checks the pairs and settings that a caller sends.
import { z } from 'zod';
import { Roots } from '../compiler/config/index.ts';
import { ThemeScssError } from '../shared/error.ts';
import type { Locked, PairInput } from '../shared/types/index.ts';
import type { Settings } from '../shared/types/settings.ts';
import { validate } from '../shared/validation.ts';
import type { ResolvedOptions } from '../site/config/options.ts';
import { pairsSchema, refuseEscapes } from '../site/config/pair.ts';
import { refuseOutside } from '../site/config/settings.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { validateChange } from '../site/config/stored-settings.ts';

const pairsBody = z.object({ pairs: pairsSchema });

/** The pairs in `given`, checked and with their paths normalized. */
export function checkPairs(given: readonly PairInput[], { engine, outputDir, locked }: ResolvedOptions): PairInput[] {
  refuseLocked(locked, ['pairs']);
  const { pairs } = validate(pairsBody, { pairs: given });
  refuseEscapes(pairs, new Roots(engine), outputDir);
  return pairs;
}

/** The settings in `given`, checked. */
export function checkSettings(
  given: unknown,
  { engine, locked }: ResolvedOptions,
  current: Snapshot,
): Partial<Settings> {
  const settings = validateChange(given, current.settings);
  refuseLocked(locked, Object.keys(settings) as (keyof Settings)[]);
  refuseOutside(settings, new Roots(engine));
  return settings;
}

/** Throws if code or the environment sets one of these. */
export function refuseLocked(locked: Locked, names: readonly (keyof Locked)[]): void {
  for (const name of names) {
    const variable = locked[name];
    if (variable === 'code') throw new ThemeScssError('LOCKED_BY_CODE', { name });
    if (variable) throw new ThemeScssError('LOCKED_BY_ENVIRONMENT', { name, variable });
  }
}
