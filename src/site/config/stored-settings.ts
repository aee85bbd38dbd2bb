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

/** The result of validating stored settings against the current rules. */
export interface ReviewedSettings {
  /** For the admin's fields. A refused query or variable is still here, so that it can be corrected. */
  readonly shown: Settings;
  /** For compiling. */
  readonly usable: Settings;
  readonly warnings: readonly SiteWarning[];
}

/** Checks each setting, and each variable, on its own. It never throws. */
export function reviewSettings(given: Readonly<Record<string, unknown>>): ReviewedSettings {
  const warnings: SiteWarning[] = [];
  const accept = (field: string, value: unknown, settings: object): Partial<Settings> => {
    const { data, error } = lastingSettingsSchema.safeParse(settings, { reportInput: true });
    if (error?.issues[0]) warnings.push(ignored(field, value, problemOf(error.issues[0])));
    return settingsIn(data ?? {});
  };

  const accepted = { ...DEFAULT_SETTINGS };
  const byEntry = DESIGN_NAMES.filter((name) => isRecord(given[name]));
  for (const name of SETTING_NAMES.filter((one) => !byEntry.includes(one as keyof DesignSettings))) {
    Object.assign(accepted, accept(name, given[name], { [name]: given[name] }));
  }
  const shown = { ...accepted };
  for (const name of byEntry) {
    const entries = Object.entries(given[name] as object).map(([key, value]) => {
      const usable = accept(`${name}.${key}`, value, { [name]: { [key]: value } })[name];
      return { usable: Object.entries(usable ?? {}), shown: Object.entries(usable ?? { [key]: textOf(value) }) };
    });
    accepted[name] = Object.fromEntries(entries.flatMap(({ usable }) => usable));
    shown[name] = Object.fromEntries(entries.flatMap((entry) => entry.shown));
  }

  const query = accepted.targets;
  const targets = query && usablePartOf(query);
  if (query && targets !== query) warnings.push(aged(query, targets));
  const typed = query ?? (typeof given.targets === 'string' ? given.targets.trim() || null : null);
  return {
    shown: { ...shown, targets: typed },
    usable: { ...accepted, targets },
    warnings,
  };
}

/**
 * Checks a change of settings. A form sends back the values that were not edited too, so a query or a variable that is
 * the same in `current` passes, even if it would be refused as a new one. Throws `INVALID_INPUT`.
 */
export function validateChange(given: unknown, current: Settings): Partial<Settings> {
  if (!isRecord(given)) return settingsIn(validate(settingsSchema, given));
  const sameTargets = given.targets === current.targets;
  const entriesOf = (name: keyof DesignSettings, same: boolean): Record<string, string> =>
    Object.fromEntries(
      Object.entries(given[name] as object).filter(([key, value]) => (current[name][key] === (value ?? null)) === same),
    );
  const byEntry = DESIGN_NAMES.filter((name) => isRecord(given[name]));
  for (const name of byEntry) validate(countSchema, given[name], 'INVALID_INPUT', () => name);
  const checked = validate(settingsSchema, {
    ...given,
    ...(sameTargets && { targets: undefined }),
    ...Object.fromEntries(byEntry.map((name) => [name, entriesOf(name, false)])),
  });
  return settingsIn({
    ...checked,
    ...(sameTargets && { targets: current.targets }),
    ...Object.fromEntries(byEntry.map((name) => [name, { ...entriesOf(name, true), ...checked[name] }])),
  });
}

function ignored(field: string, value: unknown, { code, params }: Problem): SiteWarning {
  const warning = diagnose('SETTING_IGNORED', { name: field, value: textOf(value).slice(0, MAX_QUOTED) });
  return { ...advise(warning, code, params), field };
}

function aged(query: string, rest: string | null): SiteWarning {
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
