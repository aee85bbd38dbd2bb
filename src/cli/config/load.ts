// theme-scss.config.js holds the options that a site's server, the command line and CI share.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkConfig, type ThemeScssConfig } from '../../http/options.ts';
import { causeOf, codeOf, ThemeScssError } from '../../shared/error.ts';

/** The names that are looked for in the working folder. */
export const CONFIG_NAMES = ['theme-scss.config.js', 'theme-scss.config.mjs', 'theme-scss.config.ts'] as const;

/** The config file in the working folder, if there is one. */
export function findConfig(): string | undefined {
  const found = CONFIG_NAMES.filter((name) => fs.existsSync(name));
  if (found.length > 1) throw new ThemeScssError('CONFIG_AMBIGUOUS', { paths: found.join(', ') });
  return found[0];
}

/** The checked options of the config file, or undefined if the site has none. Each error names the file. */
export async function loadConfig(file: string | undefined = findConfig()): Promise<ThemeScssConfig | undefined> {
  if (file === undefined) return undefined;
  const exported = await defaultExportOf(file);
  // An option that is undefined, as from an unset variable, must not hide a command's default.
  const config = Object.fromEntries(Object.entries(exported).filter(([, value]) => value !== undefined));
  try {
    checkConfig(config);
  } catch (error) {
    if (!(error instanceof ThemeScssError && error.fields)) throw error;
    const details = Object.entries(error.fields).map(([field, text]) => `${field}: ${text}`);
    throw new ThemeScssError('CONFIG_INVALID', { path: file, details: details.join(' ') });
  }
  return config;
}

async function defaultExportOf(file: string): Promise<object> {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new ThemeScssError('CONFIG_MISSING', { path: file });
  const exported: unknown = await import(pathToFileURL(path.resolve(file)).href)
    .then((module: { default?: unknown }) => module.default)
    .catch((error: unknown) => Promise.reject(explain(file, error)));
  const isObject = typeof exported === 'object' && exported !== null && !Array.isArray(exported);
  // Node gives a CommonJS file that exports nothing an empty object as its default export.
  const isCommonJs = fs.realpathSync(file) in createRequire(import.meta.url).cache;
  if (isObject && !(isCommonJs && Object.keys(exported).length === 0)) return exported;
  throw new ThemeScssError('CONFIG_NO_EXPORT', { path: file });
}

/** Turns Node's reason for not loading `file` into an error that names the cure. */
function explain(file: string, error: unknown): ThemeScssError {
  const params = { path: file, cause: causeOf(error).split('\n')[0] as string, version: process.version };
  if (codeOf(error) === 'ERR_UNKNOWN_FILE_EXTENSION' && /\.[cm]?ts$/.test(file)) {
    return new ThemeScssError('CONFIG_TYPESCRIPT', params);
  }
  const isModuleSyntax = /^Unexpected token 'export'|^Cannot use import statement/.test(params.cause);
  const isMisread = isModuleSyntax && packageTypeOf(file) === 'commonjs';
  return new ThemeScssError(isMisread ? 'CONFIG_COMMONJS' : 'CONFIG_UNLOADABLE', params);
}

/** The `type` of the package that `file` is in, which is `commonjs` unless it says otherwise. Undefined outside any package. */
export function packageTypeOf(file: string): 'module' | 'commonjs' | undefined {
  const folder = path.dirname(path.resolve(file));
  const manifest = path.join(folder, 'package.json');
  if (!fs.existsSync(manifest)) return folder === path.dirname(folder) ? undefined : packageTypeOf(folder);
  try {
    return createRequire(import.meta.url)(manifest).type === 'module' ? 'module' : 'commonjs';
  } catch (error) {
    throw new ThemeScssError('FILE_UNUSABLE', { path: manifest, cause: causeOf(error) });
  }
}
