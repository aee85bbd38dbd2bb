// What a look consists of, and the rules for its fields.
import { randomBytes } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { z } from 'zod';
import { fieldError, ThemeScssError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own, withKey } from '../../shared/keyed.ts';
import { LIMITS } from '../../shared/limits.ts';
import { atMost, complain } from '../../shared/validation.ts';
import { changesSchema } from '../changes.ts';
import { anchorsSchema, type Extras, type StoredLook } from '../stored.ts';

const MAX_NAME = 60;
const MAX_HOSTS = 100;

/** A look's name. */
export const lookName = z
  .string()
  .trim()
  .min(1, 'REQUIRED')
  .superRefine(atMost(MAX_NAME))
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name) && name !== '__proto__', 'LOOK_NAME');

/** People paste whole addresses, so the scheme, the port and the path are taken off. */
const host = z.string().transform((typed, context) => {
  const [, wildcard = '', name = ''] = /^(?:https?:\/\/)?(\*\.)?(\[[^\]]*\]|[^/:]*)/i.exec(typed.trim()) ?? [];
  const ascii = domainToASCII(/[?#@\\]/.test(name) ? '' : name).replace(/\.$/, '');
  if (!/^([a-z\d_-]+(\.[a-z\d_-]+)*|\[[\da-f:]+\])$/.test(ascii) || ascii.length > 253) complain(context, 'NOT_A_HOST');
  return wildcard + ascii;
});

/** A time without a zone would mean something else on each server. */
const time = z
  .preprocess((value) => (value instanceof Date ? value.toJSON() : value || null), z.string().nullable())
  .transform((typed, context) => {
    if (typed === null) return null;
    const hasZone = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d))?$/.test(typed);
    const isDay = hasZone && new Date(typed.slice(0, 10)).toJSON()?.startsWith(typed.slice(0, 10));
    if (!isDay || Number.isNaN(Date.parse(typed))) complain(context, 'NOT_A_TIME');
    return new Date(typed).toJSON();
  });

/** Who gets a look, and when. A field that is left out keeps its value. */
export const scheduleSchema = z.strictObject({
  hosts: z
    .array(host)
    .superRefine(atMost(MAX_HOSTS))
    .nullable()
    .transform((hosts) => [...new Set(hosts)])
    .optional(),
  from: time.optional(),
  until: time.optional(),
});

/** A look in an export. */
export const exportedLookSchema = scheduleSchema
  .extend({
    name: lookName,
    changes: changesSchema,
    anchors: anchorsSchema.default({}),
  })
  .transform(({ hosts = [], from = null, until = null, ...look }) => ({ ...look, hosts, from, until }));

/** An id that cannot be guessed. */
export function newLookId(): string {
  return randomBytes(12).toString('hex');
}

/** Identifies what people have decided about a look. */
export function revisionOf({ changes, hosts, from, until }: StoredLook): string {
  return shortHash(hashOf(JSON.stringify([changes, hosts, from, until])));
}

/** `looks` with `look` under `name`. A look that has this name keeps its id, and with it its builds. */
export function withLook(looks: Extras['looks'], name: string, look: StoredLook): Extras['looks'] {
  const { from, until } = look;
  if (from && until && until <= from) throw fieldError({ until: 'ENDS_BEFORE_START' });
  const all = withKey(looks, name, { ...look, id: own(looks, name)?.id ?? look.id });
  if (Object.keys(all).length > LIMITS.looks) throw new ThemeScssError('TOO_MANY_LOOKS', { limit: LIMITS.looks });
  return all;
}
