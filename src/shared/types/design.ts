// What admins decide. Types only, so that the page can import them.

import type { Anchor } from './anchors.ts';
import type { Diagnostic, PairResult, PairStatus, Preview, ThemeState } from './index.ts';
import type { DesignChanges, DesignSettings } from './settings.ts';

/** What a font file says of itself. */
export interface FontFace {
  readonly family: string;
  /** One number, or for a variable font the two ends of its range. */
  readonly weight: string;
  readonly style: 'normal' | 'italic';
  /** The generic family that stands in while it loads. */
  readonly fallback: string;
  /** How many it has. The count tells a file for another script from the same file in another format. */
  readonly characters: number;
  /** A width other than the normal one, or the two ends of a range of widths: `75% 125%`. */
  readonly stretch?: string | undefined;
  /** The two ends of a variable font's range of angles: `0deg 10deg`. */
  readonly slant?: string | undefined;
  /** Its characters, as CSS lists them. A font that an earlier version stored has none. */
  readonly unicodeRange?: string | undefined;
}

/** An uploaded file as it is stored. Its bytes are found by `hash`. */
export interface StoredUpload {
  readonly hash: string;
  readonly bytes: number;
  /** By its content, without the dot. */
  readonly extension: string;
  readonly font?: FontFace | undefined;
}

/** A font or an image of the site's own. */
export interface Upload {
  readonly name: string;
  readonly kind: 'font' | 'image';
  /** The expression that uses it, for an override. */
  readonly value: string;
  readonly bytes: number;
  readonly url: string;
  readonly font?: FontFace | undefined;
}

/** All that admins have decided about the CSS. */
export interface Design extends DesignSettings {
  /** By the id of the override. */
  readonly anchors: Readonly<Record<string, Anchor>>;
  /** By name. */
  readonly uploads: Readonly<Record<string, StoredUpload>>;
}

/** A declaration in custom SCSS that compiles, and that browsers ignore. */
export interface ScssHint {
  readonly line: number;
  readonly property: string;
  readonly value: string;
  readonly wrong: 'property' | 'value';
  /** The property that a misspelt one is closest to. */
  readonly meant?: string | undefined;
}

/** A draft's CSS as Sass gives it, before its values are checked. */
export interface DraftCss {
  readonly previews: readonly Omit<Preview, 'diff'>[];
}

/** What a draft would do. */
export interface DesignPreview {
  readonly previews: readonly Preview[];
  /** Those of the draft's entries that change something, as they were corrected. */
  readonly changes: DesignChanges;
  /** By the `cssPath` of each pair that has custom SCSS. They block nothing. */
  readonly hints: Readonly<Record<string, readonly ScssHint[]>>;
  /** The assignments in custom SCSS that have no effect, with the span of each statement without its semicolon. */
  readonly idle: readonly {
    readonly cssPath: string;
    readonly name: string;
    readonly value: string;
    readonly line: number;
    readonly start: number;
    readonly end: number;
    /** The token of that name. */
    readonly tokenId?: string | undefined;
  }[];
}

/** A place that still has a colour, a font or an image that the design has replaced. */
export interface Leftover {
  readonly file: string;
  readonly line: number;
  /** As the theme wrote it. */
  readonly value: string;
  /** The overrides that tie the place to the changed token, or null if we cannot reach it. */
  readonly fix: Readonly<Record<string, string>> | null;
  /** The name of the changed token. */
  readonly token: string;
  readonly kind: 'color' | 'shade' | 'font' | 'image';
  /** The code around it. */
  readonly context: string;
  /** Set if the value may mean something else here: a `palette`'s own colour, a `status`, a `neutral` grey, or a `secondFont`. */
  readonly doubt?: 'palette' | 'status' | 'neutral' | 'secondFont' | undefined;
  /** Set on the last leftover of a list that was cut short: how many more places may have an old value. */
  readonly omitted?: number | undefined;
}

/** A named set of changes that is applied on top of the site's design. */
export interface Look {
  readonly name: string;
  readonly changes: DesignChanges;
  readonly hosts: readonly string[];
  /** In ISO 8601. */
  readonly from: string | null;
  readonly until: string | null;
}

/** A look with its current status. */
export interface LookStatus extends Look {
  /** The `hosts` as people write them, without Punycode. */
  readonly hostNames: readonly string[];
  /** A `draft` has no host and no time, so only a share link or the option `look` leads to it. */
  readonly state: 'draft' | 'scheduled' | 'active' | 'ended';
  /** Changes with each save. A save that names it is refused if the look has changed since. */
  readonly revision: string;
  /** Whether it has only plain values, so that a designer may work with it. */
  readonly isPlain: boolean;
  /** The names of the looks that fit some of the same requests. */
  readonly overlaps: readonly string[];
  /** When each of its share links runs out. */
  readonly shares: readonly { readonly expiresAt: string }[];
  /** By the CSS paths of the site's pairs. */
  readonly pairs: readonly Pick<PairStatus, 'cssPath' | 'url' | 'state' | 'error'>[];
  /** The first error of a pair. Visitors keep the look's last good CSS meanwhile. */
  readonly error: Diagnostic | null;
  /** The warnings that the site does not have without the look. */
  readonly warnings: readonly Diagnostic[];
}

/** A link that shows the site in a look. */
export interface ShareLink {
  /** On the site's own origin. */
  readonly path: string;
  readonly expiresAt: string;
}

/** What the page gets when it loads, and after each change. */
export interface PageState extends ThemeState {
  /** Whether the built-in sign-in is on. */
  readonly signOut: boolean;
  readonly siteUrl: string;
  readonly role: 'admin' | 'designer';
  /** How many looks are live or scheduled. Each of them is compiled to tell the effects of a change. */
  readonly liveLooks: number;
  /** The folders in the server's `SASS_PATH`. A designer gets none. */
  readonly sassPath: readonly string[];
  /** What publishing the change has done. */
  readonly results?: readonly PairResult[];
}
