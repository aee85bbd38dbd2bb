import type { Translate } from '../messages.ts';
import type { DesignForm } from './form.ts';
import { inWords } from './wording.ts';

/** Why a field's value was not taken: the server's error, or what another admin has saved there meanwhile. */
export function objectionTo(field: string, { errors, conflicts }: DesignForm, t: Translate): string | undefined {
  const theirs = conflicts[field];
  if (errors[field] || theirs === undefined) return errors[field];
  return theirs === null ? t('design.conflict.removed') : t('design.conflict.value', { value: inWords(theirs, t) });
}

/** The fields that have an objection. */
export function refusedFields({ errors, conflicts }: DesignForm): string[] {
  return Object.keys({ ...errors, ...conflicts });
}
