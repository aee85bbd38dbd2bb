import { partsOfId } from '../../../src/shared/token-id.ts';
import type { Translate } from '../messages.ts';
import { leaderOf } from './ties.ts';

/** The name of the uploaded image that `value` uses, alone or under gradients. */
function uploadIn(value: string): string | undefined {
  return /^(?:.*-gradient\(.*\), )?uploaded\("([^"]+)"\)$/.exec(value)?.[1];
}

/** A value for people to read. The expressions that the page has written itself are put into words. */
export function inWords(value: string, t: Translate): string {
  const leader = leaderOf(value);
  return leader ? t('tokens.follows', { name: partsOfId(leader).name }) : (uploadIn(value) ?? value);
}
