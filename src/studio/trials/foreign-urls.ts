// A theme can build a URL from a token, so even a plain word can make visitors load a file from another host.
// Only the compiled CSS shows that, and so a designer's change is compiled for the site and for the looks.

import { type DesignEntry, designWith, differences, fieldOf } from '../../design/changes.ts';
import { entriesOver, lookVariants } from '../../design/looks/variants.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { keepsUrls } from '../../design/roles.ts';
import { extrasOf, type Share } from '../../design/stored.ts';
import type { EditedTheme, Prepared } from '../../journal/editor.ts';
import { fieldError, type ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import type { Code } from '../../shared/messages.ts';
import type { Design } from '../../shared/types/design.ts';
import { DESIGN_NAMES } from '../../shared/types/settings.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { publishedCss } from '../../site/publish/current-css.ts';

/** A string that starts a `url()` or an `@import`, or that is a candidate of an `image-set()`. */
const QUOTED_URL = /(?:url\(|@import|image-set\(|,)\s*(["'])\s*(?<url>(?:https?:|[/\\]{2}).*?)\1/gi;
const BARE_URL = /url\(\s*(?<url>(?:https?:|[/\\]{2})[^)]*)/gi;

/** Throws if a change adds a foreign URL to the site or to a look, or if an error in the theme hides whether it does. */
export async function refuseForeignUrls(theme: EditedTheme, { before, after, items }: Prepared): Promise<void> {
  const entries = differences(before.design, after.design);
  // The CSS of a pair or look that does not compile today goes live unseen as soon as the error is mended.
  const refuseUnseen = (design: Design): void => {
    if (!keepsUrls(before.design, design)) throw refusal(differences(before.design, design), 'NOT_CHECKABLE');
  };
  for (const target of entries.length > 0 ? after.targets : []) {
    const { sheet } = await theme.compiles.draft(target);
    if (sheet) await refuseAddedUrls(theme, before, target, sheet.css, entries);
    else refuseUnseen(after.design);
  }

  // Whoever edits, schedules or shares a look answers for all of it, as if they published it.
  const handled = items
    .filter(({ subject, to }) => to && (subject === 'look' || subject === 'share'))
    .map(({ subject, key, to }) => (subject === 'share' ? (to as Share).look : key));
  for (const [name, variant] of lookVariants(after)) {
    const isHandled = handled.includes(name);
    if (!isHandled && entries.length === 0) continue;
    const design = designWith(after.design, entriesOver(after.design, variant.look));
    const earlier = isHandled ? undefined : lookAsSite(before, name);
    // Colours and sizes lead to no other host. If only those set the look apart from what it was, or from the site that
    // has just passed, the save need not wait for its compile.
    if (earlier && (keepsUrls(earlier.design, design) || keepsUrls(after.design, design))) continue;
    const blamed = isHandled ? differences(before.design, design) : entries;
    for (const target of variant.targets) {
      const { sheet } = await theme.compiles.draft(target);
      if (sheet) await refuseAddedUrls(theme, before, target.base as Target, sheet.css, blamed, earlier);
      else if (isHandled) refuseUnseen(design);
    }
  }
}

/**
 * Throws, and blames `entries`, if `css` has a foreign URL that is new for the pair of `target`. A URL is not new if
 * the pair has it already, in `site` or in `look`, or if it is the theme's own, which a reset brings back.
 */
export async function refuseAddedUrls(
  theme: EditedTheme,
  site: Snapshot,
  target: Target,
  css: string,
  entries: readonly DesignEntry[],
  look?: Snapshot,
): Promise<void> {
  const added = new Set(foreignUrls(css));
  if (added.size === 0) return;
  for (const url of foreignUrls(await publishedCss(theme.store, target))) added.delete(url);
  for (const { targets } of [...(look ? [look] : []), site, withoutDesign(site)]) {
    const known = targets.find(({ pair }) => pair.cssPath === target.pair.cssPath);
    if (added.size === 0 || !known) continue;
    for (const url of foreignUrls((await theme.compiles.draft(known)).sheet?.css)) added.delete(url);
  }
  if (added.size > 0) throw refusal(entries, 'NEW_FOREIGN_URL');
}

function foreignUrls(css = ''): string[] {
  return [...css.matchAll(QUOTED_URL), ...css.matchAll(BARE_URL)].map(({ groups }) => groups?.url as string);
}

/** The site as it would be with a look's design for its own. */
function lookAsSite(snapshot: Snapshot, name: string): Snapshot | undefined {
  const look = own(extrasOf(snapshot.stored).looks, name);
  return look && snapshotWith(snapshot, designWith(snapshot.design, entriesOver(snapshot.design, look)));
}

/** The site with only that part of its design which code or the environment sets. */
function withoutDesign(snapshot: Snapshot): Snapshot {
  const emptied = DESIGN_NAMES.filter((name) => !snapshot.locked[name]).map((name) => [name, {}]);
  return snapshotWith(snapshot, { ...snapshot.design, ...Object.fromEntries(emptied) });
}

function refusal(entries: readonly DesignEntry[], problem: Code): ThemeScssError {
  return fieldError(
    entries.map((entry) => [fieldOf(entry), problem]),
    'FORBIDDEN',
  );
}
