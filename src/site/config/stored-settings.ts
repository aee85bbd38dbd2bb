// A value that was right when it was saved can be refused later: browsers age, and a release may have stricter rules.
// Such a value is set aside with a warning, since an error would lock out the admin who has to correct it.

import { z } from 'zod';
import { usablePartOf } from '../../compiler/config/index.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Problem } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { SiteWarning } from '../../shared/types/index.ts';
import { DESIGN_NAMES, type DesignSettings, SETTING_NAMES, type Settings } from '../../shared/types/settings.ts';
import { atMost, problemOf, validate } from '../../shared/validation.ts';
import { DEFAULT_SETTINGS, lastingSettingsSchema, settingsIn, settingsSchema } from './settings.ts';

const MAX_QUOTED = 100;
const countSchema = z.custom<object>().superRefine(atMost(LIMITS.entries));

/** Stored settings, after they have been checked against today's rules. */
interface ReviewedSettings {
  /** For the admin's fields. A refused query or variable is still here, so that it can be corrected. */
  readonly shown: Settings;
  /** For compiling. */
  readonly usable: Settings;
  readonly warnings: readonly SiteWarning[];
}

/** Checks each setting on its own, and likewise each variable, override and custom SCSS. It never throws. */
export function reviewSettings(given: Readonly<Record<string, unknown>>): ReviewedSettings {
  const warnings: SiteWarning[] = [];
  const accept = (field: string, value: unknown, settings: object): Partial<Settings> => {
    const { data, error } = lastingSettingsSchema.safeParse(settings, { reportInput: true });
    if (error?.issues[0]) warnings.push(ignored(field, value, problemOf(error.issues[0])));
    return settingsIn(data ?? {});
  };

  const usable = { ...DEFAULT_SETTINGS };
  const lists = listsIn(given);
  for (const name of SETTING_NAMES.filter((one) => !lists.includes(one as keyof DesignSettings))) {
    Object.assign(usable, accept(name, given[name], { [name]: given[name] }));
  }
  const shown = { ...usable };
  for (const name of lists) {
    const entries = Object.entries(given[name] as object).map(([key, value]) => {
      const accepted = accept(`${name}.${key}`, value, { [name]: { [key]: value } })[name];
      return { usable: Object.entries(accepted ?? {}), shown: Object.entries(accepted ?? { [key]: textOf(value) }) };
    });
    usable[name] = Object.fromEntries(entries.flatMap((entry) => entry.usable));
    shown[name] = Object.fromEntries(entries.flatMap((entry) => entry.shown));
  }

  // Of a query for browsers, the parts that Browserslist still knows are used.
  const query = usable.targets;
  usable.targets = query && usablePartOf(query);
  if (query && usable.targets !== query) warnings.push(outdatedQuery(query, usable.targets));
  shown.targets = query ?? (typeof given.targets === 'string' ? given.targets.trim() || null : null);
  return { shown, usable, warnings };
}

/**
 * Checks a change of settings. A form sends back the values that were not edited too, so a query or a variable that is
 * the same in `current` passes, even if it would be refused as a new one. Throws `INVALID_INPUT`.
 */
export function validateChange(given: unknown, current: Settings): Partial<Settings> {
  if (!isRecord(given)) return settingsIn(validate(settingsSchema, given));
  const keepsQuery = given.targets === current.targets;
  const edited: Record<string, unknown> = { ...given, ...(keepsQuery && { targets: undefined }) };
  const kept = new Map<keyof DesignSettings, Record<string, string>>();
  for (const name of listsIn(given)) {
    validate(countSchema, given[name], 'INVALID_INPUT', () => name);
    const entries = Object.entries(given[name] as object);
    const isKept = ([key, value]: [string, unknown]): boolean => current[name][key] === value;
    kept.set(name, Object.fromEntries(entries.filter(isKept)));
    edited[name] = Object.fromEntries(entries.filter((entry) => !isKept(entry)));
  }
  const checked = validate(settingsSchema, edited);
  if (keepsQuery) checked.targets = current.targets;
  for (const [name, entries] of kept) checked[name] = { ...entries, ...checked[name] };
  return settingsIn(checked);
}

/** The settings in `given` that are checked entry by entry. One that is no object is refused as a whole. */
function listsIn(given: Readonly<Record<string, unknown>>): (keyof DesignSettings)[] {
  return DESIGN_NAMES.filter((name) => isRecord(given[name]));
}

function ignored(field: string, value: unknown, { code, params }: Problem): SiteWarning {
  const warning = diagnose('SETTING_IGNORED', { name: field, value: textOf(value).slice(0, MAX_QUOTED) });
  return { ...advise(warning, code, params), field };
}

function outdatedQuery(query: string, rest: string | null): SiteWarning {
  const warning = rest
    ? diagnose('TARGETS_PARTLY_UNKNOWN', { query, rest })
    : diagnose('TARGETS_MATCH_NOTHING', { query });
  return { ...advise(warning, 'UPDATE_TARGETS'), field: 'targets' };
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
