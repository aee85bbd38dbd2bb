import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { DesignChanges } from '../../../src/shared/types/settings.ts';
import { type Contrast, weakOnPage } from './contrast.ts';
import { type DraftSheet, showDrafts } from './draft-css.ts';
import { prepareTint, tint } from './tint.ts';
import { pendingColours, type Tracing } from './trace.ts';

/** What the frame is to show. */
export interface Wanted {
  /** The stylesheets that replace the published ones. */
  readonly sheets: readonly DraftSheet[] | undefined;
  /** The changes that the sheets were compiled from. Null for sheets that are no draft. */
  readonly typed: DesignChanges | null;
  /** The newest changes, which Sass may not have compiled yet. */
  readonly changes: DesignChanges;
}

/** Shows the sheets on the page, tinted with newer colours. Returns whether they are shown, and any weak contrasts. */
export function useShowing(
  page: Document | null,
  { sheets, typed, changes }: Wanted,
  { trace, spots }: Tracing,
  width: number,
): { isShown: boolean; weak: readonly Contrast[] } {
  const [shown, setShown] = useState<Omit<Wanted, 'changes'> & { page: Document }>();
  const [weak, setWeak] = useState<readonly Contrast[]>([]);

  useLayoutEffect(() => {
    if (!page) return;
    const outdated = new AbortController();
    showDrafts(page, sheets ?? [], outdated.signal).then(
      () => outdated.signal.aborted || setShown({ page, sheets, typed }),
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
  useLayoutEffect(
    () => (shown?.page === page && !isExact ? tint(shown.page, spots, colours) : undefined),
    [page, shown, spots, [...colours].join()],
  );

  // Measuring contrast is too slow for each move of a picker, so wait for the CSS that Sass has compiled.
  useLayoutEffect(() => {
    if (shown?.page === page && isExact) setWeak(shown.typed ? weakOnPage(shown.page) : []);
  }, [shown, isExact, width]);

  return { isShown: shown?.page === page && shown.sheets === sheets, weak };
}
