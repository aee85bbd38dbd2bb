// The `targets` option: a browserslist query for the browsers that get vendor prefixes.

import { createRequire } from 'node:module';
import type browserslist from 'browserslist';
import { z } from 'zod';
import { messageOf } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import { atMost, complain } from '../../shared/validation.ts';

/** The library, loaded on first use. It complains of old data only when it is asked for browsers. */
export function loadBrowserslist(): typeof browserslist {
  return createRequire(import.meta.url)('browserslist') as typeof browserslist;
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

/** The schema of a query. With `mayHaveAged`, it only has to be well formed and may name unknown browsers. */
export function targetsQuery(mayHaveAged: boolean): z.ZodType<string | null, string | null> {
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
export const lastingTargets = targetsQuery(true);
