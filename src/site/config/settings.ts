// The default, schema and environment reader of each setting. All follow from its declaration in `SETTINGS`.
import path from 'node:path';
import { z } from 'zod';
import {
  expressionsBy,
  lastingTargets,
  type Roots,
  styleOptions,
  withPlainSpaces,
} from '../../compiler/config/index.ts';
import { fieldError } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import {
  type CssSettings,
  type Declaration,
  SETTING_NAMES,
  SETTINGS,
  type Settings,
} from '../../shared/types/settings.ts';
import { atMost, complain } from '../../shared/validation.ts';
import { asBoolean, asChoice, asFolders, asJson, asText, type Reader } from './environment.ts';
import { normalizePath } from './pair.ts';

function forEachSetting<T>(make: (setting: Declaration) => T): Record<keyof Settings, T> {
  return Object.fromEntries(SETTING_NAMES.map((name) => [name, make(SETTINGS[name])])) as Record<keyof Settings, T>;
}

export const DEFAULT_SETTINGS = forEachSetting((setting) => setting.default) as Settings;

/** Blank entries, as after a last comma, are left out. */
const folders = z
  .array(
    z
      .string()
      .max(500, 'PATH_CHARACTERS')
      .regex(/^\P{Cc}*$/u, 'PATH_CHARACTERS'),
  )
  .superRefine(atMost(LIMITS.loadPaths, 'TOO_MANY_FOLDERS'))
  .transform((given) => [...new Set(given.map((folder) => folder.trim()).filter(Boolean))]);

/** Custom SCSS by `cssPath`. Blank texts are left out. */
const stylesheets = z
  .record(
    z.string(),
    z
      .string()
      .refine((text) => Buffer.byteLength(text) <= LIMITS.customScssBytes, 'CUSTOM_SCSS_TOO_LARGE')
      .superRefine((text, context) => {
        const limit = LIMITS.customScssUses;
        if (text.split('@use').length - 1 > limit) complain(context, 'TOO_MANY_USES', { limit });
      })
      .nullable(),
  )
  .transform((given) => {
    const filled = Object.entries(given).filter((entry): entry is [string, string] => Boolean(entry[1]?.trim()));
    return Object.fromEntries(filled.map(([cssPath, text]) => [normalizePath(cssPath), normalizeScss(text)]));
  });

/** Removes what pasting brings along: no-break spaces, a byte order mark, and the line ends of Windows. */
function normalizeScss(text: string): string {
  return withPlainSpaces(text)
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n');
}

/** How each kind of setting is validated, and read from a variable. A `choice` has a schema of its own. */
const KINDS = {
  switch: { schema: z.boolean(), read: asBoolean },
  choice: { read: asChoice },
  folders: { schema: folders, read: asFolders },
  query: { schema: styleOptions.targets, read: asText },
  variables: { schema: styleOptions.variables, read: asJson },
  overrides: { schema: expressionsBy((id) => id), read: asJson },
  stylesheets: { schema: stylesheets, read: asJson },
};

/** How each setting is read from its environment variable. */
export const SETTING_READERS: Record<keyof Settings, Reader> = forEachSetting(({ kind }) => KINDS[kind].read);

const shape = forEachSetting((setting) =>
  setting.kind === 'choice' ? z.literal(setting.choices) : KINDS[setting.kind].schema,
);

/** Validates settings that are being entered now. Each one is optional. */
export const settingsSchema = z
  .strictObject(shape as { [Name in keyof Settings]: z.ZodType<Settings[Name]> })
  .partial();

/** Validates settings that were written earlier. Their browser query may have become outdated since. */
export const lastingSettingsSchema = settingsSchema.extend({ targets: lastingTargets.optional() });

/** Picks the settings that affect the CSS. */
export function cssSettingsOf(settings: Settings): CssSettings {
  const names = SETTING_NAMES.filter((name) => 'affectsCss' in SETTINGS[name]);
  return Object.fromEntries(names.map((name) => [name, settings[name]])) as CssSettings;
}

/** The settings that `given` has a value for. */
export function settingsIn(
  given: { readonly [Name in keyof Settings]?: Settings[Name] | undefined },
): Partial<Settings> {
  return Object.fromEntries(SETTING_NAMES.flatMap((name) => (given[name] === undefined ? [] : [[name, given[name]]])));
}

/** Whether the admin page may set `folder` as a load path: it must be relative, and one that Sass may read. */
export function isInBoundary(roots: Roots, folder: string): boolean {
  return !path.isAbsolute(folder) && roots.allows(roots.absolute(folder));
}

/** Refuses a load path that would let an admin read the server's other files. Each compile checks again. */
export function refuseOutside({ loadPaths = [] }: Partial<Settings>, roots: Roots): void {
  const outside = loadPaths.find((folder) => !isInBoundary(roots, folder));
  if (outside !== undefined) throw fieldError({ loadPaths: { code: 'LOAD_PATH_OUTSIDE', params: { path: outside } } });
}
