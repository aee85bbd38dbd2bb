// Each call of a function of ours is a round trip to Sass's process, and a framework has thousands of places. So the
// entry gets a function of the probe's name, written in Sass, that collects the values and hands them over in batches.
// Whatever the entry imports calls that one. A module that is loaded by `@use` does not see it, and calls ours.
import type { Insertion } from '../../compiler/syntax/patch.ts';
import { statementsOf } from '../../compiler/syntax/statements.ts';
import { PROBE_FUNCTION } from '../../design/overrides/edits.ts';

/** The signature of the function that takes a batch: `(earlier batch or null, number, value, is it assigned again)`. */
export const PROBE_BATCH = `${PROBE_FUNCTION}-batch($batch)`;

/** A batch is a list inside a list, and the protocol limits their depth. */
const BATCH_SIZE = 25;
const [BATCH, COUNT] = ['batch', 'count'].map((name) => `$${PROBE_FUNCTION}-${name}`);
const HAND_OVER = `${BATCH}: ${PROBE_FUNCTION}-batch(${BATCH}) !global; ${COUNT}: 0 !global;`;
const COLLECTOR = `${BATCH}: null; ${COUNT}: 0; @function ${PROBE_FUNCTION}($number, $value, $again) {
  ${BATCH}: (${BATCH}, $number, $value, $again) !global; ${COUNT}: ${COUNT} + 1 !global;
  @if ${COUNT} == ${BATCH_SIZE} { ${HAND_OVER} }
  @return $value;
}`;

/** The insertions that make an entry in SCSS collect its values. */
export function collectingIn(entry: string): Insertion[] {
  const offset = statementsOf(entry, 'scss').find(({ header }) => !header)?.offset;
  return offset === undefined
    ? []
    : [
        { offset, text: COLLECTOR },
        { offset: entry.length, text: `\n;${HAND_OVER}` },
      ];
}
