import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import { type Contrast, weakOnPage } from './contrast.ts';
import { type DraftSheet, showDrafts } from './draft-css.ts';
import type { Origin } from './origin.ts';
import { prepareTint, tint } from './tint.ts';
import { pendingColours, type Tracing } from './trace.ts';
import { unseenChange } from './unseen.ts';

/** What the frame is to show. */
export interface Wanted {
  /** The stylesheets that replace the published ones. */
  readonly sheets: readonly DraftSheet[] | undefined;
  /** The changes that the sheets were compiled from. Null for sheets that are no draft. */
  readonly typed: DesignChanges | null;
  /** Set while the server may still refuse the sheets. Their contrast and their effect are not measured then. */
  readonly isUnchecked?: boolean | undefined;
  /** The sheets from before the last edit, if there was a draft then. */
  readonly earlier?: readonly DraftSheet[] | null | undefined;
  /** The newest changes, which Sass may not have compiled yet. */
  readonly changes: DesignChanges;
}

/** Whether the wanted sheets are on the page yet, which texts they make hard to read, and what overrules them. */
export interface Showing {
  readonly isShown: boolean;
  readonly weak: readonly Contrast[];
  /** See `unseenChange`. */
  readonly unseen: readonly Origin[] | null;
}

/** Shows the sheets on the page, tinted with newer colours. */
export function useShowing(
  page: Document | null,
  { sheets, typed, isUnchecked, earlier, changes }: Wanted,
  { trace, spots }: Tracing,
  width: number,
): Showing {
  const [shown, setShown] = useState<Omit<Wanted, 'changes'> & { page: Document }>();
  const [weak, setWeak] = useState<readonly Contrast[]>([]);
  const [unseen, setUnseen] = useState<Showing['unseen']>(null);

  useLayoutEffect(() => {
    if (!page) return;
    const outdated = new AbortController();
    showDrafts(page, sheets ?? [], outdated.signal).then(
      () => outdated.signal.aborted || setShown({ page, sheets, typed, isUnchecked, earlier }),
    );
    return () => outdated.abort();
  }, [page, sheets]);

  useEffect(() => shown && prepareTint(shown.page, spots), [shown, spots]);

  // For Pick, each dye is put back where the theme's rounding has washed it out.
  const colours =
    trace && sheets === trace.sheets
      ? new Map(Object.keys(trace.colors).map((dye) => [dye, dye]))
      : pendingColours(trace?.colors ?? {}, changes, shown?.typed ?? {});
  const isExact = colours.size === 0;
  const isFinal = isExact && !shown?.isUnchecked;
  useLayoutEffect(
    () => (shown?.page === page && !isExact ? tint(shown.page, spots, colours) : undefined),
    [page, shown, spots, [...colours].join()],
  );

  // Measuring contrast is too slow for each move of a picker, so wait for the CSS that Sass has compiled.
  useLayoutEffect(() => {
    if (shown?.page === page && isFinal) setWeak(shown.typed ? weakOnPage(shown.page) : []);
  }, [shown, isFinal, width]);

  // A plain effect, so that the draft is painted first.
  useEffect(() => {
    if (shown?.page !== page || !shown.typed) setUnseen(null);
    else if (isFinal) setUnseen(unseenChange(shown.page, shown.sheets ?? [], shown.earlier ?? []));
  }, [page, shown, isFinal, width]);

  return { isShown: shown?.page === page && shown.sheets === sheets, weak, unseen };
}
