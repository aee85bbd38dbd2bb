// What admins decide, and the record of it. Types only, so that the page can import them.

import type { Build, Diagnostic, PairResult, PairStatus, Preview, ThemeState } from './index.ts';
import type { DesignChanges, DesignSettings } from './settings.ts';

/** A place in a source, as it was when an override was saved. */
export interface Sighting {
  readonly file: string;
  /** As the theme wrote it. A long one is cut short. */
  readonly value: string;
  /** The selectors and at-rules around it. */
  readonly rules: string;
  /** The `@if` and `@else` around it. */
  readonly conditions: string;
}

/** What we knew of an override's place when it was saved, so that we can find the place again after an update. */
export interface Anchor extends Sighting {
  readonly name: string;
  /** If the value is just another variable: what that was set to. It is only shown. */
  readonly meaning?: string | undefined;
  readonly isDefault: boolean;
  /** Which one it was, of several that looked the same. */
  readonly ordinal: number;
  /** The entries that loaded its file. */
  readonly entries: readonly string[];
  /** The other places of its name, which it must never be taken for. */
  readonly rivals: readonly Sighting[];
  /** By the entry of each stylesheet in which it took effect. */
  readonly footprints?: Readonly<Record<string, Footprint>> | undefined;
  /** A hash of the sources, if its id has had another anchor before. */
  readonly edition?: string | undefined;
}

/** What an override decided in one stylesheet when it was saved. */
export interface Footprint {
  /** The override's value then. */
  readonly value: string;
  /** How many declarations it decided, without those of the places that follow it by `same-as()`. */
  readonly count: number;
  /** Some of the declarations: a hash of the value, by selector and property. */
  readonly sample: Readonly<Record<string, string>>;
  /** If other tokens have taken those declarations over: the id of the new place of the override and of each tie. */
  readonly heirs?: Readonly<Record<string, string>> | undefined;
}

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

/** An override or a preset that has had no effect on one stylesheet. */
export interface Unapplied {
  /** `overrides.<id>` or `variables.<name>`. */
  readonly field: string;
  /**
   * Its place is `absent` from the stylesheet, cannot be told from others (`ambiguous`), is not reached (`resting`),
   * no longer decides what it did (`displaced`), or another assignment wins over it (`shadowed`).
   */
  readonly reason: 'absent' | 'ambiguous' | 'resting' | 'displaced' | 'shadowed';
  /** The place that wins over it, or for a misspelt preset the nearest name. */
  readonly other?: { readonly name: string; readonly file: string; readonly line: number } | undefined;
}

/** One entry of the journal. */
export interface Activity {
  readonly id: number;
  /** In ISO 8601. */
  readonly at: string;
  readonly by: string | null;
  readonly action:
    | 'design'
    | 'settings'
    | 'pairs'
    | 'restore'
    | 'revert'
    | 'import'
    | 'look'
    | 'upload'
    | 'failed'
    | 'recovered';
  /** Null stands for something that is not set. */
  readonly changes: readonly { readonly name: string; readonly from: string | null; readonly to: string | null }[];
}

/** What a change is about. */
export type Subject = keyof DesignSettings | 'setting' | 'pair' | 'order' | 'look' | 'share' | 'upload' | 'build';

/** One change, cut short for a list. */
export interface ChangeSummary {
  readonly subject: Subject;
  readonly name: string;
  readonly from: string | null;
  readonly to: string | null;
  /** For an override, what the theme has there. */
  readonly themeValue?: string | undefined;
  /** For a failed compile, the error that `to` has in English. */
  readonly error?: Diagnostic;
}

/** An entry of the journal as the History view lists it. */
export interface TimelineEntry extends Omit<Activity, 'changes'> {
  /** The entry's changes, up to 50. */
  readonly changes: readonly ChangeSummary[];
  readonly total: number;
  /** The id of the entry that this one undoes. */
  readonly reverts?: number | undefined;
  /** Whether the designer who asks would be allowed to undo it. Admins do not get this field. */
  readonly canUndo?: boolean;
}

/** One page of the History view. Entries and builds take their ids from one counter, so the ids give their order. */
export interface Timeline {
  readonly entries: readonly TimelineEntry[];
  /** All kept builds of all pairs. Only the first page has them. */
  readonly builds: readonly (Build & { readonly cssPath: string })[];
  /** The `before` of the next page, if there are older entries. */
  readonly next?: number | undefined;
}

/** The side effects of restoring a build together with its values. */
export interface RestorePlan {
  readonly changes: readonly ChangeSummary[];
  /** The other pairs whose CSS would change. */
  readonly otherPairs: readonly string[];
}

/** What an import would do. */
export interface ImportPlan {
  readonly changes: readonly ChangeSummary[];
  /** Warnings about the parts of the export that would not apply here, or would not compile. */
  readonly warnings: readonly Diagnostic[];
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
