import { z } from 'zod';
import { lastingTargets, styleOptions } from '../../compiler/config/index.ts';
import type { Settings } from '../../shared/types.ts';

export const DEFAULT_SETTINGS: Settings = {
  outputStyle: 'compressed',
  autoCompile: true,
  autoEnqueue: true,
  bumpVersion: true,
  sourceMap: 'none',
  variables: {},
  targets: null,
  watch: false,
};

export const SETTING_NAMES = Object.keys(DEFAULT_SETTINGS) as (keyof Settings)[];

/** Some settings, as they are entered today. */
export const settingsSchema = z
  .strictObject({
    ...styleOptions,
    autoCompile: z.boolean(),
    autoEnqueue: z.boolean(),
    bumpVersion: z.boolean(),
    watch: z.boolean(),
  })
  .partial();

/** The same from options, the environment, the store or an export, where a query may have aged since it was written. */
export const lastingSettingsSchema = settingsSchema.extend({ targets: lastingTargets.optional() });

/** The settings that `given` has a value for. */
export function settingsIn(
  given: { readonly [Name in keyof Settings]?: Settings[Name] | undefined },
): Partial<Settings> {
  return Object.fromEntries(SETTING_NAMES.flatMap((name) => (given[name] === undefined ? [] : [[name, given[name]]])));
}
