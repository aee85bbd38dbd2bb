import path from 'node:path';
import { z } from 'zod';
import type { Problem } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import { atMost, complain } from '../../shared/validation.ts';
import { depthOf, isOneExpression, withoutPasteMarks } from '../syntax/expression.ts';
import { expandPresets } from '../syntax/presets.ts';
import { targetsQuery } from './browsers.ts';
import { type CustomFunction, type CustomImporter, entryPointOf, type Logger } from './extensions.ts';
import type { Plugin } from './plugin.ts';

/** A value that passes `test`. Unlike `z.object`, this hands on the value itself, with its prototype and state. */
function shaped<Type>(expected: string, test: (value: unknown) => boolean): z.ZodType<Type, Type> {
  return z.unknown().superRefine((value, context) => {
    if (!test(value)) complain(context, 'WRONG_TYPE', { expected });
  }) as z.ZodType<Type, Type>;
}

/** A value that must be a function. */
export function callable<Type>(): z.ZodType<Type, Type> {
  return shaped('function', (value) => typeof value === 'function');
}

/** A path on the server. */
export const folder = z.string().min(1, 'REQUIRED');

/** A path on the server, resolved against the working folder. */
export const absoluteFolder = folder.transform((given) => path.resolve(given));

// The value is capped because Node fires a timer at once if its delay does not fit in 32 bits.
const count = z
  .int('NOT_A_COUNT')
  .min(1, 'NOT_A_COUNT')
  .transform((value) => Math.min(value, 2 ** 31 - 1));

/** Preset variables by name. Text is a Sass expression, and a blank value means the stylesheet's own default. */
export type VariableValues = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** Sass expressions by the name that `nameOf` makes of each key. A blank value is left out, so the default applies. */
export function expressionsBy(nameOf: (key: string) => string | undefined): z.ZodType<Record<string, string>> {
  return z
    .record(z.string(), z.unknown())
    .superRefine(atMost(LIMITS.entries))
    .transform((given, context) => {
      const entries = Object.entries(given).flatMap(([key, raw]): [string, string][] => {
        const name = key.length <= LIMITS.textLength ? nameOf(key) : undefined;
        const typed = typeof raw === 'object' && raw !== null ? undefined : String(raw ?? '').trim();
        const value = withoutPasteMarks(typed ?? '');
        const problem: Problem | undefined =
          name === undefined ? { code: 'VARIABLE_NAME' } : problemWith(typed && value);
        if (problem) complain(context, problem.code, problem.params, [key]);
        return name && value ? [[name, value]] : [];
      });
      return Object.fromEntries(entries);
    });
}

/** `value` is undefined if an object was given. The limits are checked first, because the parsers recurse. */
function problemWith(value: string | undefined): Problem | undefined {
  if (value === undefined) return { code: 'VARIABLE_VALUE' };
  if (value.length > LIMITS.valueLength) return { code: 'TOO_LONG', params: { limit: LIMITS.valueLength } };
  if (depthOf(value) > LIMITS.depth) return { code: 'VALUE_TOO_DEEP', params: { limit: LIMITS.depth } };
  return value === '' || isOneExpression(value) ? undefined : { code: 'VARIABLE_VALUE' };
}

const variables = expressionsBy((key) => /^\$?((?!-?\d|-$)[\p{L}\d_-]+)$/u.exec(key.trim())?.[1]).superRefine(
  (given, context) => {
    const { tooLarge } = expandPresets(given);
    if (tooLarge) complain(context, 'PRESETS_TOO_LARGE', { name: tooLarge, limit: LIMITS.depth });
  },
);

function isImporter(value: unknown): boolean {
  const has = (method: string): boolean => typeof Object(value)[method] === 'function';
  return (has('canonicalize') && has('load')) || has('findFileUrl') || entryPointOf(value) !== undefined;
}

function isPlugin(value: unknown): boolean {
  return typeof value === 'object' && typeof Object(value).name === 'string';
}

const importer = shaped<CustomImporter>('{ canonicalize, load } | { findFileUrl } | NodePackageImporter', isImporter);

const postcss = shaped<boolean | string>(
  "true | false | 'path/to/postcss.config.js'",
  (value) => typeof value === 'boolean' || (typeof value === 'string' && value !== ''),
);

const functions = z.record(z.string(), callable<CustomFunction>()).superRefine((given, context) => {
  for (const signature of Object.keys(given).filter((key) => !/^[^\s()]+\(.*\)$/s.test(key))) {
    complain(context, 'WRONG_TYPE', { expected: 'name($a, $b: 1)' }, [signature]);
  }
});

/** How the CSS is written. For a theme these are settings, which an admin can change. */
export const styleOptions = {
  outputStyle: z.enum(['compressed', 'expanded']),
  sourceMap: z.enum(['none', 'file', 'inline']),
  variables,
  targets: targetsQuery(false),
};

/** The options that `createCompiler` and a theme have in common. They can only be set in code. */
export const engineOptions = {
  loadPaths: z.array(folder).default([]),
  aliases: z.record(z.string().min(1, 'REQUIRED'), folder).default({}),
  functions: functions.default({}),
  importers: z.array(importer).default([]),
  plugins: z.array(shaped<Plugin>('{ name, …hooks }', isPlugin)).default([]),
  postcss: postcss.default(false),
  logger: shaped<Logger>('{ warn, debug }', (value) => typeof value === 'object').optional(),
  quietDeps: z.boolean().default(false),
  // Like Sass, we take a deprecation's id or the object that has it.
  silenceDeprecations: z.array(z.preprocess((given) => Object(given).id ?? given, z.string())).default([]),
  sourceMapOptions: z
    .strictObject({ url: z.string(), sourceRoot: z.string(), embedSources: z.boolean() })
    .partial()
    .default({}),
  timeoutMs: count.default(30_000),
  memoryLimitMb: count.default(1024),
};
