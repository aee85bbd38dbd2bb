// An orphan is an override whose place is gone from the theme. This lists them, with the tokens that they may belong to now.

import { isWrittenId, keyOfName } from '../../design/overrides/index.ts';
import { parseColor } from '../../shared/color.ts';
import { own } from '../../shared/keyed.ts';
import { isPageId } from '../../shared/page-token.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Orphan, Token } from '../../shared/types/tokens.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';

const MAX_CANDIDATES = 8;

/** The overrides that belong to none of `tokens`. `applied` has the ids of those that work, also at a literal in a rule. */
export function orphansOf(
  { settings: { overrides }, design }: Snapshot,
  tokens: readonly Token[],
  applied: ReadonlySet<string>,
): Orphan[] {
  const ids = new Set(tokens.map(({ id }) => id));
  const free = tokens.filter(({ id }) => !Object.hasOwn(overrides, id));
  return Object.keys(overrides).flatMap((id) => {
    const { name, file, isLiteral } = partsOfId(id);
    if (ids.has(id) || isPageId(id) || (isLiteral && applied.has(id))) return [];
    const themeValue = own(design.anchors, id)?.value;
    // A token with the same name may be the old one in another file, and one with the same value may be it under a new name.
    // If both have changed, the Brand group is the best guess.
    const isColor = parseColor(overrides[id] as string) !== undefined;
    const scored = free.map((token) => ({
      token,
      score:
        4 * Number(keyOfName(partsOfId(token.id).name) === keyOfName(name)) +
        2 * Number(token.value.toLowerCase() === themeValue?.toLowerCase()) +
        Number(token.featured && isColor === (token.kind === 'color')),
    }));
    // A token that has the old name in the old file is no match: the override has just left it.
    const hasMatch = scored.some(({ token, score }) => score > 1 && !(token.name === name && token.file === file));
    const candidates = scored
      .filter(({ score }) => score > Number(hasMatch))
      .sort((a, b) => b.score - a.score || Number(b.token.file === file) - Number(a.token.file === file))
      .slice(0, MAX_CANDIDATES);
    return { id, name, file: isWrittenId(id) ? '' : file, candidates: candidates.map(({ token }) => token) };
  });
}
