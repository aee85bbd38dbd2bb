// A value that was right when it was saved can be refused later: browsers age, and a release may have stricter rules.
// Such a value is set aside with a warning, since an error would lock out the admin who has to correct it.

import { usablePartOf } from '../../compiler/config/index.ts';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import type { Problem } from '../../shared/error.ts';
import { SETTING_NAMES, type Settings } from '../../shared/settings.ts';
import type { SiteWarning } from '../../shared/types.ts';
import { problemOf, validate } from '../../shared/validation.ts';
import { DEFAULT_SETTINGS, lastingSettingsSchema, settingsIn, settingsSchema } from './settings.ts';

const MAX_QUOTED = 100;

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
  const variables = isRecord(given.variables) ? Object.entries(given.variables) : undefined;
  for (const name of SETTING_NAMES.filter((one) => one !== 'variables' || !variables)) {
    Object.assign(accepted, accept(name, given[name], { [name]: given[name] }));
  }
  const usableVariables: [string, string][] = [];
  const shownVariables: [string, string][] = [];
  for (const [name, value] of variables ?? []) {
    const checked = accept(`variables.${name}`, value, { variables: { [name]: value } }).variables;
    usableVariables.push(...Object.entries(checked ?? {}));
    shownVariables.push(...Object.entries(checked ?? { [name]: textOf(value) }));
  }

  const query = accepted.targets;
  const targets = query && usablePartOf(query);
  if (query && targets !== query) warnings.push(aged(query, targets));
  const typed = query ?? (typeof given.targets === 'string' ? given.targets.trim() || null : null);
  return {
    shown: { ...accepted, targets: typed, variables: Object.fromEntries(shownVariables) },
    usable: { ...accepted, targets, variables: Object.fromEntries(usableVariables) },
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
  const isSame = ([name, value]: [string, unknown]): boolean => current.variables[name] === (value ?? null);
  const entries = isRecord(given.variables) ? Object.entries(given.variables) : undefined;
  const checked = validate(settingsSchema, {
    ...given,
    ...(sameTargets && { targets: undefined }),
    ...(entries && { variables: Object.fromEntries(entries.filter((entry) => !isSame(entry))) }),
  });
  const sameVariables = Object.fromEntries(entries?.filter(isSame) ?? []) as Settings['variables'];
  return settingsIn({
    ...checked,
    ...(sameTargets && { targets: current.targets }),
    ...(entries && { variables: { ...sameVariables, ...checked.variables } }),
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
