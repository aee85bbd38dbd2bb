import { DESIGN_NAMES, type DesignChanges } from '../../../src/shared/settings.ts';
import type { Preview } from '../../../src/shared/types/index.ts';

/** A draft that compiled. */
export interface Compiled {
  readonly changes: DesignChanges;
  readonly previews: readonly Preview[];
  /** The fields that the newest edit touched. */
  readonly edited: readonly string[];
  /** The previews from before the admin turned to those fields. Null if there was no draft then. */
  readonly earlier: readonly Preview[] | null;
}

/** Whether a pair's draft differs from its published CSS. */
export function differs({ diff }: Preview): boolean {
  return diff.total > 0 || diff.reordered;
}

/** The draft that follows `last`. Keystrokes in one field count as one edit. */
export function nextCompiled(last: Compiled | null, changes: DesignChanges, previews: readonly Preview[]): Compiled {
  const [before, now] = [entriesOf(last?.changes ?? {}), entriesOf(changes)];
  const edited = [...now.keys()].filter((field) => now.get(field) !== before.get(field));
  const undone = [...before.keys()].some((field) => !now.has(field));
  if (!last || undone) return { changes, previews, edited, earlier: null };
  const goesOn = edited.every((field) => last.edited.includes(field));
  return goesOn ? { ...last, changes, previews } : { changes, previews, edited, earlier: last.previews };
}

/** Whether the whole draft, or else its newest edit, leaves the CSS as it was. */
export function withoutEffect({ previews, earlier }: Compiled): 'draft' | 'edit' | null {
  if (!previews.some(differs)) return 'draft';
  if (!earlier) return null;
  const same = previews.every((preview) => {
    const before = earlier.find(({ cssPath }) => cssPath === preview.cssPath);
    return before ? before.css === preview.css : !differs(preview);
  });
  return same ? 'edit' : null;
}

function entriesOf(changes: DesignChanges): Map<string, string | null> {
  return new Map(
    DESIGN_NAMES.flatMap((name) =>
      Object.entries(changes[name] ?? {}).map(([key, value]) => [`${name}.${key}`, value]),
    ),
  );
}
