// `same-as("<id>")` ties a place to another token. The page writes it for the admin, and shows it in words.
import { parseReference, referenceTo } from '../../../src/shared/references.ts';
import type { DesignSettings } from '../../../src/shared/types/settings.ts';

/** What `value` follows, if it is a tie: the id of an override, or `$name` for a preset. */
export function leaderOf(value: string | null | undefined): string | undefined {
  return parseReference(value ?? '')?.to;
}

/** The overrides that follow `leader`, by their ids. */
export function followersOf({ overrides }: DesignSettings, leader: string): [id: string, tie: string][] {
  return Object.entries(overrides).filter(([, value]) => leaderOf(value) === leader);
}

/** The same tie, to another token. */
export function tiedTo(leader: string, tie: string): string {
  return referenceTo({ ...parseReference(tie), to: leader });
}
