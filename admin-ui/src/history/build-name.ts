import type { Build } from '../../../src/shared/types/index.ts';
import type { Translate } from '../messages.ts';

/** A build's version, with its number if another of `builds` has that version too. */
export function nameOfBuild({ id, version }: Build, builds: readonly Build[], t: Translate): string {
  const isUnique = builds.every((other) => other.id === id || other.version !== version);
  return isUnique ? version : t('history.numbered', { version, number: String(id) });
}
