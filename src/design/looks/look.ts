// What a look consists of, and the rules for its fields.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { fieldError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own, withKey } from '../../shared/keyed.ts';
import { atMost } from '../../shared/validation.ts';
import { changesSchema } from '../changes.ts';
import { anchorsSchema, type Extras, type StoredLook } from '../stored.ts';
import { scheduleSchema } from './schedule.ts';

const MAX_NAME = 60;

/** A look's name. */
export const lookName = z
  .string()
  .trim()
  .min(1, 'REQUIRED')
  .superRefine(atMost(MAX_NAME))
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name) && name !== '__proto__', 'LOOK_NAME');

/** A look in an export. */
export const exportedLookSchema = scheduleSchema
  .extend({ name: lookName, changes: changesSchema, anchors: anchorsSchema.default({}) })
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
  return withKey(looks, name, { ...look, id: own(looks, name)?.id ?? look.id });
}
