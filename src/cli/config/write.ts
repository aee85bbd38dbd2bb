// Writes a site's first config file.
import fs from 'node:fs';
import path from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { causeOf, ThemeScssError } from '../../shared/error.ts';
import type { PairInput } from '../../shared/types/index.ts';
import { DESIGN_NAMES, type Settings } from '../../shared/types/settings.ts';
import { DEFAULT_SETTINGS } from '../../site/config/settings.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { CONFIG_NAMES, findConfig, packageTypeOf } from './load.ts';

/** The file to write: `given`, or else the usual one. Throws if the site has a config file there already. */
export function newConfigFile(given: string | undefined): string {
  const file = given ?? findConfig() ?? CONFIG_NAMES[0];
  if (fs.existsSync(file)) throw new ThemeScssError('CONFIG_EXISTS', { path: file });
  // Node strips types by itself from version 22.18 on.
  if (/\.[cm]?ts$/.test(file) && !Reflect.get(process.features, 'typescript')) {
    throw new ThemeScssError('CONFIG_TYPESCRIPT', { path: file, version: process.version });
  }
  return file;
}

/** Creates `file` in the module syntax that Node expects there, and tells the user. */
export function writeConfig(
  file: string,
  site: Snapshot,
  pairs: readonly PairInput[],
  settings: Partial<Settings>,
): void {
  // An option in the file is locked on the admin page, so defaults and the design stay out of it.
  const needed = Object.entries(settings).filter(
    ([name, value]) =>
      !DESIGN_NAMES.some((one) => one === name) && !isDeepStrictEqual(value, DEFAULT_SETTINGS[name as keyof Settings]),
  );
  const fromHere = path.relative('.', site.config.root).replaceAll(path.sep, '/') || '.';
  const isCommonJs = /\.c[jt]s$/.test(file) || (!/\.m[jt]s$/.test(file) && packageTypeOf(file) === 'commonjs');
  const lines = [
    "/** @type {import('theme-scss').ThemeScssConfig} */",
    `${isCommonJs ? 'module.exports =' : 'export default'} {`,
    `  themeDir: ${literal(fromHere)},`,
    '  pairs: [',
    ...pairs.map((pair) => `    ${literal(withoutDefaults(pair))},`),
    '  ],',
    ...needed.map(([name, value]) => `  ${name}: ${literal(value)},`),
    ...(site.extensions.includes('postcss') ? ['  postcss: true,'] : []),
    '};\n',
  ];
  try {
    fs.writeFileSync(file, lines.join('\n'), { flag: 'wx' });
  } catch (error) {
    throw new ThemeScssError('FILE_UNUSABLE', { path: file, cause: causeOf(error) });
  }
  console.log(`\nWrote ${file}. Commit it, and pass its default export to the plugin.`);
}

/** The fields of a pair that differ from their defaults, without those that only describe a proposal. */
function withoutDefaults(pair: PairInput): object {
  const defaults: Readonly<Record<string, unknown>> = { context: 'frontend', version: '1.0.0' };
  const remarks = ['recommended', 'replaces', 'guess', 'reason'];
  return Object.fromEntries(
    Object.entries(pair).filter(([name, value]) => value && value !== defaults[name] && !remarks.includes(name)),
  );
}

/** `value` as JavaScript, on one line. */
function literal(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true, maxArrayLength: null, maxStringLength: null });
}
