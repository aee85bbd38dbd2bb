import type { Completion } from '../../journal/editor.ts';
import { mapValues } from '../../shared/keyed.ts';
import { inLook } from '../../shared/look-path.ts';
import type { Configuration } from '../../store/store.ts';
import { extrasOf } from '../stored.ts';

/** Takes along all that belongs to renamed pairs: their custom SCSS, also in looks, and the looks' builds. */
export const followRenames: Completion = (edit, before) => {
  const { renames } = edit;
  if (!renames?.size) return edit;
  const looks = mapValues(extrasOf(before).looks, (look) => ({
    ...look,
    changes: { ...look.changes, ...renamedCustomScss(look.changes, renames) },
  }));
  const inLooks = Object.values(looks).flatMap(({ id }) =>
    [...renames].map(([from, to]) => [inLook(from, id), inLook(to, id)] as const),
  );
  return {
    ...edit,
    settings: {
      ...renamedCustomScss(before.settings, renames),
      ...(inLooks.length > 0 && { looks }),
      ...edit.settings,
    },
    renames: new Map([...renames, ...inLooks]),
  };
};

/**
 * The setting `customScss` after `renames`, or no setting if it stays as it is. If a removed pair has left a text
 * under a path that a pair is renamed to, that text moves to a freed path: it is neither lost nor applied unasked.
 */
function renamedCustomScss(
  { customScss }: { readonly customScss?: unknown },
  renames: ReadonlyMap<string, string>,
): Configuration['settings'] {
  const moves = new Map(renames);
  const taken = new Set(renames.values());
  const freed = [...renames.keys()].filter((cssPath) => !taken.has(cssPath));
  for (const cssPath of taken) if (!renames.has(cssPath)) moves.set(cssPath, freed.shift() as string);
  const texts = Object.entries(customScss ?? {});
  if (!texts.some(([cssPath]) => moves.has(cssPath))) return {};
  return { customScss: Object.fromEntries(texts.map(([cssPath, text]) => [moves.get(cssPath) ?? cssPath, text])) };
}
