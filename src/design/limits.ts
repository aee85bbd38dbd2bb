// How much a site may hold. The limits are judged on the result, so an undo or an import cannot get past them.
import type { EditRule } from '../journal/editor.ts';
import { fieldError, ThemeScssError } from '../shared/error.ts';
import { LIMITS } from '../shared/limits.ts';
import type { Configuration } from '../store/store.ts';
import { extrasOf } from './stored.ts';

/** Refuses a change that adds to something beyond its limit. A site that is already over one can be edited and reduced. */
export const limitsRule: EditRule = (before, after) => {
  const exceeds = (limit: number, measure: (stored: Configuration) => number): boolean =>
    measure(after) > limit && measure(after) > measure(before);
  if (exceeds(LIMITS.looks, (stored) => Object.keys(extrasOf(stored).looks).length)) {
    throw new ThemeScssError('TOO_MANY_LOOKS', { limit: LIMITS.looks });
  }
  if (exceeds(LIMITS.uploads, (stored) => uploadSizes(stored).length) || exceeds(LIMITS.uploadsBytes, uploadedBytes)) {
    throw new ThemeScssError('UPLOADS_FULL', { megabytes: LIMITS.uploadsBytes / 2 ** 20, count: LIMITS.uploads });
  }
  if (exceeds(LIMITS.pairs, ({ pairs }) => pairs.length)) {
    throw fieldError({ pairs: { code: 'TOO_MANY_PAIRS', params: { limit: LIMITS.pairs } } });
  }
  for (const name of ['variables', 'overrides']) {
    if (exceeds(LIMITS.entries, ({ settings }) => Object.keys(settings[name] ?? {}).length)) {
      throw fieldError({ [name]: { code: 'TOO_MANY_ENTRIES_GIVEN', params: { limit: LIMITS.entries } } });
    }
  }
};

function uploadSizes(stored: Configuration): number[] {
  return Object.values(extrasOf(stored).uploads).map(({ bytes }) => bytes);
}

function uploadedBytes(stored: Configuration): number {
  return uploadSizes(stored).reduce((sum, bytes) => sum + bytes, 0);
}
