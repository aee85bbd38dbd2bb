import { advise, diagnose } from '../../shared/diagnostic.ts';
import { closestName } from '../../shared/spelling.ts';
import type { Pair, PairResult, SiteWarning } from '../../shared/types/index.ts';
import { PAIR_FIELDS } from './pair.ts';

/** A status may be given as a pair, with these extra fields. As a `Record`, the type checker keeps it complete. */
const STATUS_FIELDS: Record<Exclude<keyof PairResult, keyof Pair>, true> = {
  state: true,
  url: true,
  error: true,
  warnings: true,
  sass2: true,
  build: true,
  changes: true,
  seenOn: true,
  outcome: true,
  repaired: true,
};

/** A warning for each field of `pair` that is probably misspelled. `option` is where the pair was given. */
export function unknownFields(pair: object, cssPath: string, option: string): SiteWarning[] {
  const isStatus = 'state' in pair && 'url' in pair;
  const known = [...PAIR_FIELDS, 'previousVersion', ...(isStatus ? Object.keys(STATUS_FIELDS) : [])];
  return Object.keys(pair)
    .filter((name) => !known.includes(name))
    .map((name) => {
      const warning = diagnose('PAIR_FIELD_IGNORED', { name, path: cssPath, option });
      const near = closestName(name, PAIR_FIELDS, Math.ceil(name.length / 3));
      return near
        ? advise(warning, 'PAIR_FIELD_NEAR', { name: near })
        : advise(warning, 'PAIR_FIELDS', { names: PAIR_FIELDS.join(', ') });
    });
}
