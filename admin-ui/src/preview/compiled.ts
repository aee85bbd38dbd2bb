import { fieldOf } from '../../../src/shared/entries.ts';
import type { DesignPreview } from '../../../src/shared/types/design.ts';
import type { Preview } from '../../../src/shared/types/index.ts';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import { listOf } from '../design/edits.ts';

/** A draft that compiled. */
export interface Compiled extends DesignPreview {
  /** The changes as they were sent, before the server corrected them. */
  readonly typed: DesignChanges;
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
export function nextCompiled(last: Compiled | null, typed: DesignChanges, answer: DesignPreview): Compiled {
  const [before, now] = [entriesOf(last?.changes ?? {}), entriesOf(answer.changes)];
  const edited = [...now.keys()].filter((field) => now.get(field) !== before.get(field));
  const undone = [...before.keys()].some((field) => !now.has(field));
  if (!last || undone) return { ...answer, typed, edited, earlier: null };
  const isSameEdit = edited.every((field) => last.edited.includes(field));
  return isSameEdit ? { ...last, ...answer, typed } : { ...answer, typed, edited, earlier: last.previews };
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
  return new Map(listOf(changes).map((change) => [fieldOf(change), change.value]));
}
