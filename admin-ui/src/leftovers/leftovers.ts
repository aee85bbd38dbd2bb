import { isPageId } from '../../../src/shared/page-token.ts';
import type { Leftover } from '../../../src/shared/types/design.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { api } from '../api.ts';
import type { DesignForm } from '../design/form.ts';
import { leaderOf } from '../design/ties.ts';
import type { Trial } from '../preview/trial.ts';
import { useQuery } from '../query.ts';
import type { Refusal } from '../request.ts';
import { revisionOf, type Theme } from '../theme.ts';
import type { Listing } from '../tokens/listing.ts';

/** The places that still have a colour, a font or an image that the design has replaced. */
export interface Leftovers {
  /** Why the server could not look for them. */
  readonly refusal: Refusal | undefined;
  /** How many more places may have an old value than the server has listed. */
  readonly omitted: number;
  /** The places that have the old value of `token`, and that the draft has not fixed yet. */
  of(token: Token): Leftover[];
  retry(): void;
}

/** Looks for leftovers once the draft has compiled, if a colour, a font or an image differs from the theme's. */
export function useLeftovers({ state }: Theme, form: DesignForm, { settled }: Trial, listing?: Listing): Leftovers {
  const isReplaced = ({ id, kind, preset }: Token): boolean =>
    ['color', 'font', 'image'].includes(kind) &&
    !isPageId(id) &&
    (preset !== undefined || Object.hasOwn(form.design.overrides, id));
  const isDue = settled && listing?.tokens.some(isReplaced) && !state.locked.overrides;
  const svgColors =
    listing?.tokens.flatMap(({ id, kind, name }) => (isPageId(id) && kind === 'color' ? name : [])) ?? [];
  const { value, refusal, retry } = useQuery(
    () => api.leftovers(settled ?? {}, svgColors, form.look?.name),
    isDue ? JSON.stringify([settled, svgColors, revisionOf(state)]) : null,
    { costly: true },
  );
  const open = (value?.leftovers ?? []).filter(
    ({ fix }) => !fix || Object.keys(fix).some((id) => form.valueOf('overrides', id) === undefined),
  );
  const omitted = value?.leftovers.at(-1)?.omitted ?? 0;
  return { refusal, omitted, retry, of: (token) => open.filter((leftover) => belongsTo(leftover, token)) };
}

// A custom property has the same name in light and dark mode. A fix names the exact token, so prefer it to the name.
function belongsTo({ token: name, fix }: Leftover, token: Token): boolean {
  const leader = leaderOf(Object.values(fix ?? {}).at(-1));
  return leader ? leader === token.id || leader === `$${token.preset}` : name === token.name;
}
