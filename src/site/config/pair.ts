import path from 'node:path';
import { z } from 'zod';
import { type Roots, styleOptions } from '../../compiler/config/index.ts';
import { SOURCE_EXTENSIONS } from '../../compiler/load/index.ts';
import { realPath } from '../../files/disk.ts';
import { type Problem, refuseFields } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import type { Code } from '../../shared/messages.ts';
import { decodePath, isInside } from '../../shared/paths.ts';
import type { Pair, PairInput } from '../../shared/types/index.ts';
import { atMost, complain } from '../../shared/validation.ts';
import type { StoredPair } from '../../store/store.ts';
import { versionsAfterSave } from './version.ts';

const MAX_LINKED_AS = 50;

/** Control characters and lone surrogates, which no URL can hold. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

/** Normalizes the ways in which people type a path: `./a/b`, `/a/b`, `a\b` and ` a//b ` all become `a/b`. */
export function normalizePath(typed: string): string {
  const parts = typed.split(/[/\\]/).map((part) => part.trim());
  return parts.filter((part) => part !== '' && part !== '.').join('/');
}

/** A path inside the theme. `problemWith` adds the rules of one field. */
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

/** A stylesheet's URL as people paste it. Its scheme and query are dropped, since links are compared without them. */
export const linkedUrl: z.ZodType<string, string> = z.string().transform((typed, context) => {
  const [, host = '', rest = ''] = /^(?:(?:https?:)?(\/\/[^/?#]+))?([^?#]*)/i.exec(typed.trim()) ?? [];
  const url = `${host.toLowerCase()}/${normalizePath(decodePath(rest))}`;
  const isStylesheet = url.includes('.css', host.length) && !url.split('/').includes('..');
  if (!isStylesheet || url.length > 500 || UNPRINTABLE.test(url)) complain(context, 'LINKED_AS_PATH');
  return url;
});

/** Other fields are dropped, so that a pair's status can be sent back as it came. */
const pairSchema = z.object({
  scssPath: themePath((file) => (SOURCE_EXTENSIONS.includes(path.extname(file)) ? undefined : 'SOURCE_EXTENSION')),
  cssPath: themePath((file) => {
    if (!file.endsWith('.css')) return 'TARGET_EXTENSION';
    return /(^|\/)\./.test(file) ? 'TARGET_HIDDEN' : undefined;
  }),
  version: version.optional(),
  previousVersion: version.optional(),
  previousCssPath: z
    .string()
    .nullish()
    .transform((typed) => (typed ? normalizePath(typed) : undefined))
    .optional(),
  context: z.enum(['frontend', 'admin', 'none']).optional(),
  // It goes into pages of any encoding, so it must be ASCII.
  media: z
    .string()
    .trim()
    .regex(/^[ -~]{0,200}$/, 'MEDIA_QUERY')
    .nullish(),
  outputStyle: z.preprocess((value) => (value === '' ? null : value), styleOptions.outputStyle.nullish()).optional(),
  direction: z.preprocess((value) => (value === '' ? null : value), z.enum(['rtl']).nullish()).optional(),
  linkedAs: z
    .array(linkedUrl)
    .transform((urls) => [...new Set(urls)])
    .superRefine(atMost(MAX_LINKED_AS, 'LINKED_AS_TOO_MANY'))
    .nullish(),
});

/** The names of a pair's fields. */
export const PAIR_FIELDS = Object.keys(pairSchema.shape).filter((name) => !name.startsWith('previous'));

/** A list of pairs, from options, the environment, a request or the store. */
export const pairsSchema = z
  .array(z.unknown())
  .superRefine((pairs, context) => {
    if (pairs.length > LIMITS.pairs) complain(context, 'TOO_MANY_PAIRS', { limit: LIMITS.pairs });
  })
  .pipe(z.array(pairSchema))
  .superRefine((pairs, context) => {
    // Letter case is ignored, because the theme may be copied to a file system that ignores it.
    const sources = new Set(pairs.map(({ scssPath }) => scssPath.toLowerCase()));
    const targets = new Set<string>();
    const linked = new Set<string>();
    for (const [index, { cssPath, linkedAs }] of pairs.entries()) {
      const target = cssPath.toLowerCase();
      if (sources.has(target)) complain(context, 'TARGET_IS_SOURCE', {}, [index, 'cssPath']);
      else if (targets.has(target)) complain(context, 'TARGET_TAKEN', {}, [index, 'cssPath']);
      targets.add(target);
      for (const url of linkedAs ?? []) {
        if (linked.has(url)) complain(context, 'LINKED_AS_TAKEN', { url }, [index, 'linkedAs']);
        linked.add(url);
      }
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
  refuseFields(fields);
}

/** A pair as it is stored after `given` is saved. An optional field that is left out keeps its stored value. */
export function pairAfterSave(given: PairInput, stored: StoredPair | undefined): StoredPair {
  const { scssPath, cssPath, media = stored?.media, outputStyle = stored?.outputStyle } = given;
  const { direction = stored?.direction, linkedAs = stored?.linkedAs } = given;
  // Leaving `context` out means `frontend`. But a script that is older than `none` must not link such a pair.
  const context = given.context ?? (stored?.context === 'none' ? 'none' : 'frontend');
  const { version, baseVersion } = versionsAfterSave(given, stored);
  return {
    scssPath,
    cssPath,
    version,
    context,
    ...(media && { media }),
    ...(outputStyle && { outputStyle }),
    ...(direction && { direction }),
    ...(linkedAs?.length ? { linkedAs } : {}),
    baseVersion,
  };
}

/** A stored pair as the API shows it. */
export function withoutBase({ baseVersion: _, ...pair }: StoredPair): Pair {
  return pair;
}
