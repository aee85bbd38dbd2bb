import path from 'node:path';
import { z } from 'zod';
import type { Roots } from '../../compiler/config/index.ts';
import { SOURCE_EXTENSIONS } from '../../compiler/load/index.ts';
import { realPath } from '../../files/disk.ts';
import { type Problem, ThemeScssError } from '../../shared/error.ts';
import type { Code } from '../../shared/messages.ts';
import { isInside } from '../../shared/paths.ts';
import type { PairInput } from '../../shared/types.ts';
import { complain } from '../../shared/validation.ts';

export const MAX_PAIRS = 500;

/** Control characters and lone surrogates, which no URL can hold. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

/** Normalizes the ways in which people type a path: `./a/b`, `/a/b`, `a\b` and ` a//b ` all become `a/b`. */
export function normalizePath(typed: string): string {
  const parts = typed.split(/[/\\]/).map((part) => part.trim());
  return parts.filter((part) => part !== '' && part !== '.').join('/');
}

function themePath(problemWith: (file: string) => Code | undefined): z.ZodType<string, string> {
  const problemOf = (file: string): Code | undefined => {
    if (file === '') return 'REQUIRED';
    if (file.length > 500 || UNPRINTABLE.test(file)) return 'PATH_CHARACTERS';
    return file.split('/').includes('..') || /^[a-z]:/i.test(file) ? 'PATH_LEAVES_THEME' : problemWith(file);
  };
  return z.string().transform((typed, context) => {
    const file = normalizePath(typed);
    const problem = problemOf(file);
    if (problem) complain(context, problem);
    return file;
  });
}

const version = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : (value ?? undefined)),
  z
    .string()
    .trim()
    .refine((text) => text.length <= 64 && !UNPRINTABLE.test(text), 'VERSION_CHARACTERS')
    .optional(),
);

/** Other fields are dropped, so that a pair's status can be sent back as it came. */
const pairSchema = z.object({
  scssPath: themePath((file) => (SOURCE_EXTENSIONS.includes(path.extname(file)) ? undefined : 'SOURCE_EXTENSION')),
  cssPath: themePath((file) => {
    if (!file.endsWith('.css')) return 'TARGET_EXTENSION';
    return /(^|\/)\./.test(file) ? 'TARGET_HIDDEN' : undefined;
  }),
  version: version.optional(),
  previousVersion: version.optional(),
  context: z.enum(['frontend', 'admin']).default('frontend'),
});

/** A list of pairs, from options, the environment, a request or the store. */
export const pairsSchema = z
  .array(z.unknown())
  .superRefine((pairs, context) => {
    if (pairs.length > MAX_PAIRS) complain(context, 'TOO_MANY_PAIRS', { limit: MAX_PAIRS });
  })
  .pipe(z.array(pairSchema))
  .superRefine((pairs, context) => {
    // Letter case is ignored, because the theme may be copied to a file system that ignores it.
    const sources = new Set(pairs.map(({ scssPath }) => scssPath.toLowerCase()));
    const targets = new Set<string>();
    for (const [index, { cssPath }] of pairs.entries()) {
      const target = cssPath.toLowerCase();
      if (sources.has(target)) complain(context, 'TARGET_IS_SOURCE', {}, [index, 'cssPath']);
      else if (targets.has(target)) complain(context, 'TARGET_TAKEN', {}, [index, 'cssPath']);
      targets.add(target);
    }
  });

/** Refuses pairs that a symbolic link leads out of the theme. Each compile checks again, as links can change. */
export function refuseEscapes(pairs: readonly PairInput[], roots: Roots, outputDir: string): void {
  const fields: Record<string, Problem> = {};
  const output = realPath(outputDir);
  for (const [index, { scssPath, cssPath }] of pairs.entries()) {
    if (!roots.allows(roots.absolute(scssPath))) fields[`pairs.${index}.scssPath`] = { code: 'PATH_LINK_LEAVES_THEME' };
    if (!isInside(output, realPath(path.join(output, cssPath)))) {
      fields[`pairs.${index}.cssPath`] = { code: 'PATH_LINK_LEAVES_THEME' };
    }
  }
  if (Object.keys(fields).length > 0) throw new ThemeScssError('INVALID_INPUT', {}, { fields });
}
