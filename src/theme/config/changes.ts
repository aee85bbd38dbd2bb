// Turns what a caller sends into a change to the store, or refuses it.
import { z } from 'zod';
import { Roots } from '../../compiler/config/index.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { Settings } from '../../shared/settings.ts';
import type { Locked, PairInput } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import type { StoredPair } from '../../store/store.ts';
import type { ResolvedOptions } from './options.ts';
import { pairAfterSave, pairsSchema, refuseEscapes } from './pair.ts';
import { refuseOutside } from './settings.ts';
import type { Snapshot } from './snapshot.ts';
import { validateChange } from './stored-settings.ts';

/** The change that replaces the pairs by `given`. */
export function changeOfPairs(
  given: readonly PairInput[],
  { engine, outputDir, locked }: ResolvedOptions,
): { pairs: (stored: readonly StoredPair[]) => StoredPair[] } {
  refuseLocked(locked, ['pairs']);
  const { pairs } = validate(z.object({ pairs: pairsSchema }), { pairs: given });
  refuseEscapes(pairs, new Roots(engine), outputDir);
  return {
    pairs: (stored) => {
      const byTarget = new Map(stored.map((pair) => [pair.cssPath, pair]));
      return pairs.map((pair) => pairAfterSave(pair, byTarget.get(pair.cssPath)));
    },
  };
}

/** The change that saves the `given` settings. */
export function changeOfSettings(
  given: unknown,
  { engine, locked }: ResolvedOptions,
  current: Snapshot,
): { settings: Partial<Settings> } {
  const settings = validateChange(given, current.settings);
  refuseLocked(locked, Object.keys(settings) as (keyof Settings)[]);
  refuseOutside(settings, new Roots(engine));
  return { settings };
}

/** Throws if code or the environment sets one of these. */
export function refuseLocked(locked: Locked, names: readonly (keyof Locked)[]): void {
  for (const name of names) {
    const variable = locked[name];
    if (variable === 'code') throw new ThemeScssError('LOCKED_BY_CODE', { name });
    if (variable) throw new ThemeScssError('LOCKED_BY_ENVIRONMENT', { name, variable });
  }
}
