// What a designer may do. Sass can read the server's files and a URL can track visitors, so they get neither.

import { refuseLocked } from '../journal/checks.ts';
import type { Editor, EditRule } from '../journal/editor.ts';
import { fieldError, ThemeScssError } from '../shared/error.ts';
import { own } from '../shared/keyed.ts';
import { LIMITS } from '../shared/limits.ts';
import { parseReference } from '../shared/references.ts';
import { DESIGN_NAMES } from '../shared/types/settings.ts';
import { type DesignEntry, entriesOf, fieldOf } from './changes.ts';
import { extrasOf, type Share, type StoredLook } from './stored.ts';
import { type AnchoredValue, isDesignName } from './subjects.ts';

const CSS_FUNCTION =
  /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color(-mix)?|light-dark|var|env|calc|min|max|clamp|cubic-bezier|steps|blur|(repeating-)?(linear|radial|conic)-gradient)$/i;
/** An upload or a quoted name. They are one pattern, so that neither is ever found inside the other. */
const NAME = /\buploaded\("[\p{L}\p{M}\p{N} ._()[\],+-]+"\)|"[\p{L}\p{N} .&+'_-]*"|'[\p{L}\p{N} .&+_-]*'/gu;
const CALCULATION = /\b(calc|min|max|clamp)\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/gi;
const OPERATOR = /[+*]|\s-\s|(^|\s)%|%[\w.]|(?<![\w-])(and|or|not)\s|(^|[^\w-])\(/;
const FOREIGN_URL = /(?:url\(\s*["']?|@import\s*["']|image-set\(\s*["'])((?:https?:)?\/\/[^"')\s]*)/gi;

/** Whether `value` is a colour, a size, a list of fonts or the like, or an upload. */
export function isPlain(value: string): boolean {
  if (value.length > LIMITS.textLength) return false;
  const code = value.replace(NAME, 'x');
  const functions = Array.from(code.matchAll(/([^\s(,/*+]+)\(/g), ([, name]) => name as string);
  return (
    /^[\p{L}\p{N} #%.,()/*+_-]*$/u.test(code) &&
    !/\/[/*]/.test(code) &&
    functions.every((name) => CSS_FUNCTION.test(name)) &&
    !OPERATOR.test(code.replace(CALCULATION, 'x'))
  );
}

/** Whether a designer may make `entry`: it resets a token, gives it a plain value, or ties it to another token. */
export function isPlainEntry({ setting, value }: DesignEntry): boolean {
  // Only an override's tie is written out by us. Any other would reach Sass as it is.
  return (
    setting !== 'customScss' &&
    (value === null || isPlain(value) || (setting === 'overrides' && parseReference(value) !== undefined))
  );
}

/** Throws `FORBIDDEN` unless a designer may make all of `entries`. */
export function refuseUnlessPlain(entries: readonly DesignEntry[]): void {
  const refused = entries.filter((entry) => !isPlainEntry(entry));
  if (refused.length > 0) throw forbidden(refused);
}

/** A designer may set plain values, upload files, and manage the looks that hold only plain values. */
export const designerRule: EditRule = (before, _after, { role }, items) => {
  if (role !== 'designer') return;
  const refuseLook = (look: unknown): void => refuseUnlessPlain(entriesOf((look as StoredLook | null)?.changes ?? {}));
  for (const { subject, key, from, to } of items) {
    if (isDesignName(subject)) {
      const value = subject === 'overrides' ? ((to as AnchoredValue | null)?.value ?? null) : (to as string | null);
      refuseUnlessPlain([{ setting: subject, key, value }]);
    } else if (subject === 'look') [from, to].forEach(refuseLook);
    else if (subject === 'share') refuseLook(own(extrasOf(before).looks, ((to ?? from) as Share).look));
    else if (subject !== 'upload') throw new ThemeScssError('FORBIDDEN');
  }
};

/** Throws if one of `entries` belongs to a setting that code or the environment sets. */
export function refuseLockedEntries({ theme }: Editor, entries: readonly DesignEntry[]): void {
  refuseLocked(
    theme.options.locked,
    DESIGN_NAMES.filter((name) => entries.some(({ setting }) => setting === name)),
  );
}

/** The URLs on other origins that `css` loads. A plain word can end up in one, where the theme builds it from a token. */
export function foreignUrls(css: string): Set<string> {
  return new Set(Array.from(css.matchAll(FOREIGN_URL), ([, url]) => url as string));
}

/** The refusal of entries that a designer may not make. */
export function forbidden(entries: readonly DesignEntry[]): ThemeScssError {
  return fieldError(
    entries.map((entry) => [fieldOf(entry), 'NOT_PLAIN']),
    'FORBIDDEN',
  );
}
