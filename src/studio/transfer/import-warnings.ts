// Says which parts of an export do not apply on this site. It reads the compiles of the import's forecast.
import { isDeepStrictEqual } from 'node:util';
import { lookVariants } from '../../design/looks/variants.ts';
import { findingsOf } from '../../design/transform.ts';
import { unappliedWarnings } from '../../design/unapplied.ts';
import { invalidValueWarnings } from '../../design/values/validity.ts';
import { because, diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { withoutBase } from '../../site/config/pair.ts';
import type { Target } from '../../site/config/target.ts';
import type { Forecast } from '../effects/forecast.ts';
import type { Import } from './import.ts';

/** The warnings about an import. Unless it `isStored`, they speak of what would happen. */
export async function importWarnings(read: Import, forecast: Forecast, isStored: boolean): Promise<Diagnostic[]> {
  const { after } = forecast.proposal;
  const stored: Record<string, unknown> = { ...after.stored.settings, pairs: after.stored.pairs.map(withoutBase) };
  const inForce: Record<string, unknown> = { ...after.settings, pairs: after.targets.map(({ pair }) => pair) };
  // An export repeats what its site's code sets, and a copy of that site has the same code. Nothing is overruled then.
  const isOverruled = (name: string, source: string): boolean =>
    source !== 'code' || !isDeepStrictEqual(stored[name], inForce[name]);
  const locked = Object.entries(after.locked).filter(
    ([name, source]) => read.names.includes(name) && isOverruled(name, source),
  );
  const cssPaths = new Set(after.targets.map(({ pair }) => pair.cssPath));
  const homeless = Object.keys(after.design.customScss).filter((cssPath) => !cssPaths.has(cssPath));
  const ofSite = await compileWarnings(forecast, null);
  const known = new Set(ofSite.map(({ message }) => message));
  const ofLooks: Diagnostic[] = [];
  for (const name of read.looks) {
    const found = await compileWarnings(forecast, name);
    ofLooks.push(...found.filter(({ message }) => !known.has(message)).map((one) => because('IN_LOOK', { name }, one)));
  }
  return [
    ...locked.map(([name, variable]) =>
      diagnose(isStored ? 'IMPORT_OVERRIDDEN' : 'IMPORT_WOULD_YIELD', { name, variable }),
    ),
    ...read.warnings,
    ...after.warnings,
    ...homeless.map((path) => diagnose('CUSTOM_SCSS_HOMELESS', { path })),
    ...ofSite,
    ...ofLooks,
  ];
}

/** The errors, invalid values and unused overrides of a look, or with null of the site's own design. */
async function compileWarnings(forecast: Forecast, look: string | null): Promise<Diagnostic[]> {
  const { after } = forecast.proposal;
  const targets = look === null ? after.targets : (lookVariants(after).get(look)?.targets ?? []);
  const sheets = await forecast.sheets(look);
  const warnings: Diagnostic[] = [];
  const built: Target[] = [];
  for (const target of targets) {
    const compiled = sheets.find(({ cssPath }) => cssPath === (target.base ?? target).pair.cssPath)?.after.compiled;
    if (!compiled) {
      built.push(target);
      continue;
    }
    const { sheet, error } = compiled;
    warnings.push(...(error ? [error.diagnostic] : await invalidValueWarnings(forecast.theme, target, sheet)));
    built.push({ ...target, output: { ...target.output, held: !sheet, unapplied: findingsOf(sheet).unapplied } });
  }
  return [...warnings, ...unappliedWarnings(built).map(({ warning }) => warning)];
}
