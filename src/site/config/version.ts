import type { PairInput } from '../../shared/types/index.ts';
import type { StoredPair } from '../../store/store.ts';

export const FIRST_VERSION = '1.0.0';

/** Splits a version into its trailing digits, if any, and the text before them. */
function split(version: string): { stem: string; digits: string } {
  const digits = /\d*$/.exec(version)?.[0] ?? '';
  return { stem: version.slice(0, version.length - digits.length), digits };
}

/** The version after `version`: 1.0.9 → 1.0.10, 2.3 → 2.4, beta → beta.1. */
export function nextVersion(version: string): string {
  const { stem, digits } = split(version);
  return digits ? stem + String(BigInt(digits) + 1n).padStart(digits.length, '0') : `${version}.1`;
}

/** Whether the pair has had `version`: it is the one that a person last set, or one of our bumps since. */
function hasHad(version: string, pair: StoredPair): boolean {
  if (version === pair.baseVersion) return true;
  const [given, first, current] = [split(version), split(nextVersion(pair.baseVersion)), split(pair.version)];
  if (!given.digits || given.stem !== first.stem || current.stem !== first.stem) return false;
  return BigInt(first.digits) <= BigInt(given.digits) && BigInt(given.digits) <= BigInt(current.digits);
}

/**
 * The versions that a pair has after it is saved. A form that was opened before a bump sends the old version back,
 * which must not undo the bump. `previousVersion` tells us whether the field was edited. Without it, a version that
 * the pair has had counts as not edited.
 */
export function versionsAfterSave(
  { version, previousVersion }: PairInput,
  stored: StoredPair | undefined,
): Pick<StoredPair, 'version' | 'baseVersion'> {
  if (stored) {
    const untouched = !version || (previousVersion ? version === previousVersion : hasHad(version, stored));
    if (untouched) return { version: stored.version, baseVersion: stored.baseVersion };
  }
  return { version: version || FIRST_VERSION, baseVersion: version || FIRST_VERSION };
}
