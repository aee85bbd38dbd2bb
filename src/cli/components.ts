import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { ComponentSet } from '../components/build/component-set.ts';
import { type ComponentSettings, type ComponentsOptions, resolveSettings } from '../components/options.ts';
import { formatDiagnostic } from '../shared/diagnostic.ts';
import { causeOf, isCompileError, ThemeScssError } from '../shared/error.ts';
import type { Diagnostic } from '../shared/types/index.ts';
import { EXIT } from './exit.ts';
import { printWarnings } from './report.ts';

const CONFIG_FILES = ['components.config.js', 'components.config.mjs'];

const setsSchema = z.record(z.string(), z.looseObject({}));

/** `theme-scss components` */
export async function components(flags: { set?: string; config?: string }): Promise<void> {
  const sets = await loadSets(flags.config);
  const chosen = [...sets].filter(([name]) => (flags.set ?? name) === name);
  if (chosen.length === 0)
    throw new ThemeScssError('UNKNOWN_SET', { name: flags.set ?? '', known: [...sets.keys()].join(', ') });

  for (const [setName, settings] of chosen) {
    const onError = (error: Diagnostic): void => {
      console.error(`${setName}: ${formatDiagnostic(error)}`);
      process.exitCode = EXIT.failed;
    };
    const set = await ComponentSet.open({ ...settings, precompiled: false, onError });
    try {
      const results = await set.compile();
      for (const { name, skipped } of results) console.log(`${skipped ? 'fresh' : 'built'}  ${setName}: ${name}`);
      if (results.length === 0) console.error(`${setName}: there is no .ice.html file in its sourceDir.`);
      printWarnings(results.filter(({ skipped }) => !skipped));
    } catch (error) {
      if (!isCompileError(error)) throw error;
      onError(error);
    } finally {
      await set.close();
    }
  }
}

async function loadSets(given: string | undefined): Promise<Map<string, ComponentSettings>> {
  const file = given ?? CONFIG_FILES.find((name) => fs.existsSync(name)) ?? (CONFIG_FILES[0] as string);
  const unusable = (cause: string): Error => new ThemeScssError('SETS_UNUSABLE', { path: file, cause });
  const module: { default?: unknown } = await fs.promises
    .access(file)
    .then(() => import(pathToFileURL(path.resolve(file)).href))
    .catch((error: unknown) => Promise.reject(unusable(causeOf(error))));
  const named = Object.entries(setsSchema.safeParse(module.default).data ?? {});
  if (named.length === 0) throw unusable('its default export names no set');
  const sets = new Map(named.map(([name, options]) => [name, settingsOf(name, options)]));
  const folders = new Set([...sets.values()].map(({ outputDir }) => outputDir));
  if (folders.size < sets.size) throw unusable('two sets have the same outputDir');
  return sets;
}

/** A set may also have the options that only the Fastify plugin reads. */
function settingsOf(name: string, { decorateAs, basePath, ...options }: Record<string, unknown>): ComponentSettings {
  try {
    return resolveSettings(options as object as ComponentsOptions);
  } catch (error) {
    if (!(error instanceof ThemeScssError && error.fields)) throw error;
    const details = Object.entries(error.fields).map(([field, text]) => `${name}.${field}: ${text}`);
    throw new ThemeScssError('INVALID_OPTIONS', { details: details.join(' ') });
  }
}
