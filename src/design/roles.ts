// What a designer may do. Sass can read the server's files and a URL can track visitors, so they get neither.
// The rules here judge the stored values. studio/trials/foreign-urls.ts judges the CSS that they compile to.

import { refuseLocked } from '../journal/checks.ts';
import type { Actor, Editor, EditRule } from '../journal/editor.ts';
import { fieldError, refuseFields, ThemeScssError } from '../shared/error.ts';
import { own } from '../shared/keyed.ts';
import { LIMITS } from '../shared/limits.ts';
import { parseReference } from '../shared/references.ts';
import type { Design } from '../shared/types/design.ts';
import { DESIGN_NAMES } from '../shared/types/settings.ts';
import type { JournalEntry } from '../store/store.ts';
import { type DesignEntry, differences, entriesOf, fieldOf, themeValueOf, valueIn } from './changes.ts';
import { extrasOf, type Share, type StoredLook } from './stored.ts';
import { type AnchoredValue, isDesignName } from './subjects.ts';

const CSS_FUNCTION =
  /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color(-mix)?|light-dark|var|env|calc|min|max|clamp|cubic-bezier|steps|blur|(repeating-)?(linear|radial|conic)-gradient)$/i;
/** An upload or a quoted name. They are one pattern, so that neither is ever found inside the other. */
const NAME = /\buploaded\("[\p{L}\p{M}\p{N} ._()[\],+-]+"\)|"[\p{L}\p{N} .&+'_-]*"|'[\p{L}\p{N} .&+_-]*'/gu;
const CALCULATION = /\b(calc|min|max|clamp)\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/gi;
const OPERATOR = /[+*]|\s-\s|(^|\s)%|%[\w.]|(?<![\w-])(and|or|not)\s|(^|[^\w-])\(/;
const COLOUR_OR_SIZE = /^(#[\da-f]{3,8}|(rgb|hsl)a?\([\d\s.,%/]*\)|-?[\d.]+(px|r?em|%))$/i;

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
  // We resolve `same-as()` only in an override. In a preset it would reach Sass as it is.
  return (
    setting !== 'customScss' &&
    (value === null || isPlain(value) || (setting === 'overrides' && parseReference(value) !== undefined))
  );
}

/** Throws `FORBIDDEN` unless a designer may make all of `entries`. */
export function refuseUnlessPlain(entries: readonly DesignEntry[]): void {
  const refused = entries.filter((entry) => !isPlainEntry(entry));
  refuseFields(Object.fromEntries(refused.map((entry) => [fieldOf(entry), 'NOT_PLAIN'])), 'FORBIDDEN');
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
  const names = DESIGN_NAMES.filter((name) => entries.some(({ setting }) => setting === name));
  refuseLocked(theme.options.locked, names);
}

/** A withdrawn link may be in the wrong hands. Only an undo can bring one back, and only an admin may decide that. */
export function refuseWithdrawnLinks({ role }: Actor, { items }: JournalEntry): void {
  if (role === 'designer' && items.some(({ subject, to }) => subject === 'share' && to === null))
    throw fieldError({ share: 'LINK_WITHDRAWN' }, 'FORBIDDEN');
}

/** Whether it is clear without a compile that a change leads to no other host: it only exchanges colours and sizes. */
export function keepsUrls(before: Design, after: Design): boolean {
  return differences(before, after).every((entry) => {
    const themeValue = themeValueOf(entry.anchor ?? own(before.anchors, entry.key)) ?? '';
    return [valueIn(before, entry), entry.value].every((value) => COLOUR_OR_SIZE.test(value ?? themeValue));
  });
}
