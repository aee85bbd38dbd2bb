import { createRequire } from 'node:module';
import path from 'node:path';
import type browserslist from 'browserslist';
import { z } from 'zod';
import { messageOf, type Problem } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import { atMost, complain } from '../../shared/validation.ts';
import { depthOf, isOneExpression } from '../syntax/expression.ts';
import { expandPresets } from '../syntax/presets.ts';
import { type CustomFunction, type CustomImporter, entryPointOf, type Logger } from './extensions.ts';
import type { Plugin } from './plugin.ts';

const require = createRequire(import.meta.url);

/** The library, loaded on first use. It complains of old data only when it is asked for browsers. */
export function loadBrowserslist(): typeof browserslist {
  return require('browserslist') as typeof browserslist;
}

/** The browsers that a browserslist query selects. Throws if the query is invalid. */
export function browsersFor(query: string): string[] {
  // `extends` would load a package, and a query can come from the admin page.
  if (/\bextends\s/i.test(query)) throw new Error('"extends" is not supported');
  return loadBrowserslist()(query, { path: false });
}

/** Matches browserslist's error for a well-formed query that names an unknown browser or version. */
const UNKNOWN_NAME = /^Unknown (?!browser query)/;

/** `query` without the parts that name an unknown browser, or null if no browser is left. */
export function usablePartOf(query: string): string | null {
  const countOf = (text: string): number | undefined => {
    try {
      return browsersFor(text).length;
    } catch {
      return undefined;
    }
  };
  if (countOf(query)) return query;
  const kept: string[] = [];
  for (const part of query.split(/\s*,\s*|\s+or\s+/i)) {
    if (countOf([...kept, part].join(', ')) !== undefined) kept.push(part);
  }
  return countOf(kept.join(', ')) ? kept.join(', ') : null;
}

/** A value that must be a function. */
export function callable<Type>(): z.ZodType<Type, Type> {
  return z.unknown().superRefine((value, context) => {
    if (typeof value !== 'function') complain(context, 'WRONG_TYPE', { expected: 'function' });
  }) as z.ZodType<Type, Type>;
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

/** Sass expressions by the name that `nameOf` makes of each key. Blank values are left out, and mean the theme's own. */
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

/** What is wrong with a value, which is undefined if it was no text at all. The limits come first: parsing recurses. */
function problemWith(value: string | undefined): Problem | undefined {
  if (value === undefined) return { code: 'VARIABLE_VALUE' };
  if (value.length > LIMITS.valueLength) return { code: 'TOO_LONG', params: { limit: LIMITS.valueLength } };
  if (depthOf(value) > LIMITS.depth) return { code: 'VALUE_TOO_DEEP', params: { limit: LIMITS.depth } };
  return value === '' || isOneExpression(value) ? undefined : { code: 'VARIABLE_VALUE' };
}

/** `value` without what comes along when it is pasted: line breaks, no-break spaces, curly quotes and a last semicolon. */
function withoutPasteMarks(value: string): string {
  const oneLine = value.replace(/\s+/g, (blank) => (/[\r\n\f]/.test(blank) ? ' ' : blank));
  return withPlainSpaces(straightenQuotes(oneLine)).replace(/(?<=[^\\\s])\s?;$/, '');
}

/** `text` with ordinary spaces, except in its strings. A browser takes a no-break space for a letter. */
export function withPlainSpaces(text: string): string {
  // A comment is matched as a whole, so that an apostrophe in it opens no string.
  return text.replace(
    /("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|\/\*.*?\*\/|[^\S ]/g,
    (part, string?: string) => string ?? part.replace(/[\u00A0\u2000-\u200A\u202F\u205F\u3000]/g, ' '),
  );
}

/** Phones and word processors curl quotes, which Sass would take for letters. Those inside a string are meant. */
function straightenQuotes(value: string): string {
  return value.replace(
    /("[^"]*"|'[^']*')|[“„”]([^"“„”\\]*)[“”]|[‘‚’]([^"‘‚’\\]*)[‘’]/g,
    (_, string, double, single) => string ?? `"${double ?? single}"`,
  );
}

const variables = expressionsBy((key) => /^\$?((?!-?\d|-$)[\p{L}\d_-]+)$/u.exec(key.trim())?.[1]).superRefine(
  (given, context) => {
    const { tooLarge } = expandPresets(given);
    if (tooLarge) complain(context, 'PRESETS_TOO_LARGE', { name: tooLarge, limit: LIMITS.depth });
  },
);

/** A browserslist query. With `mayHaveAged`, it only has to be well formed and may name unknown browsers. */
function query(mayHaveAged: boolean): z.ZodType<string | null, string | null> {
  return z
    .string()
    .nullable()
    .superRefine(atMost(LIMITS.textLength))
    .transform((text, context) => {
      try {
        if (text?.trim() && browsersFor(text).length === 0 && !mayHaveAged) throw new Error('no browser matches');
      } catch (error) {
        const cause = messageOf(error).split('\n')[0] as string;
        if (!(mayHaveAged && UNKNOWN_NAME.test(cause))) complain(context, 'TARGETS_QUERY', { cause });
      }
      return text?.trim() || null;
    });
}

/** A query that was written some time ago, and may name browsers that the list no longer has. */
export const lastingTargets = query(true);

const importer = z.unknown().superRefine((value, context) => {
  const { canonicalize, load, findFileUrl } = Object(value) as Record<string, unknown>;
  const complete = [[canonicalize, load], [findFileUrl]].some((all) => all.every((one) => typeof one === 'function'));
  if (complete || entryPointOf(value)) return;
  complain(context, 'WRONG_TYPE', { expected: '{ canonicalize, load } | { findFileUrl } | NodePackageImporter' });
}) as z.ZodType<CustomImporter>;

const plugin = z.unknown().superRefine((value, context) => {
  const named = typeof value === 'object' && typeof (value as Partial<Plugin> | null)?.name === 'string';
  if (!named) complain(context, 'WRONG_TYPE', { expected: '{ name, …hooks }' });
}) as z.ZodType<Plugin>;

const logger = z.unknown().superRefine((value, context) => {
  if (typeof value !== 'object') complain(context, 'WRONG_TYPE', { expected: '{ warn, debug }' });
}) as z.ZodType<Logger>;

const postcss = z.unknown().superRefine((value, context) => {
  if (typeof value === 'boolean' || (typeof value === 'string' && value !== '')) return;
  complain(context, 'WRONG_TYPE', { expected: "true | false | 'path/to/postcss.config.js'" });
}) as z.ZodType<boolean | string>;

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
  targets: query(false),
};

/** The options that `createCompiler` and a theme have in common. They can only be set in code. */
export const engineOptions = {
  loadPaths: z.array(folder).default([]),
  aliases: z.record(z.string().min(1, 'REQUIRED'), folder).default({}),
  functions: functions.default({}),
  importers: z.array(importer).default([]),
  plugins: z.array(plugin).default([]),
  postcss: postcss.default(false),
  logger: logger.optional(),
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
