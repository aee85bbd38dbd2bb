// A tie is an override whose value is `same-as("<id>")`. It makes its token, the follower, take the value of another,
// the leader. Fixing a leftover writes one.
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
