// The shapes that the service, the HTTP API and the admin page share. Types only, so that the page can import them.

import type { Settings } from './settings.ts';

/** An error or a warning, with its position. No field holds a path of the server. */
export interface Diagnostic {
  /** Stable, for programs: `SASS_ERROR`, `SASS_WARNING`, `TIMEOUT` and so on. */
  readonly code: string;
  readonly message: string;
  /** Relative to the theme. */
  readonly file: string | null;
  /** Counted from 1. */
  readonly line: number | null;
  /** Counted from 1. */
  readonly column: number | null;
  /** The lines around the position, with a caret under it. */
  readonly frame: string | null;
  /** How many warnings this one stands for, where it is a group. */
  readonly count?: number;
  /** For a deprecation: Sass's id for it, as `silenceDeprecations` takes it. */
  readonly deprecation?: string;
  /** For a deprecation: whether it is in a library, and not in the theme's own code. */
  readonly library?: boolean;
  /** Set if it stands for something that Sass 2 has removed. */
  readonly blocksSass2?: true;
  /** The values in `message`, where it is one of our own and can be translated. */
  readonly params?: Readonly<Record<string, string | number>>;
  /** What to do about it, where the message does not say. */
  readonly advice?: Advice;
  /** The diagnostic that `message` quotes, if it quotes one. */
  readonly cause?: Diagnostic;
}

/** The cure for an error or a warning. It is always one of our own messages, so it can be translated. */
export interface Advice {
  readonly code: string;
  readonly message: string;
  readonly params: Readonly<Record<string, string | number>>;
  /** Where the cure is a setting: the change that applies it. */
  readonly settings?: Partial<Settings>;
}

/** Which pages a stylesheet is added to: the public ones, those under `adminPrefix`, or none. */
export type Context = 'frontend' | 'admin' | 'none';

/** One SCSS source and the CSS file that it compiles to. Both paths are relative to the theme. */
export interface Pair {
  readonly scssPath: string;
  readonly cssPath: string;
  readonly version: string;
  readonly context: Context;
  /** The `media` of its link. */
  readonly media?: string;
  /** Replaces the site-wide setting for this pair. */
  readonly outputStyle?: Settings['outputStyle'];
  /** Mirrors its CSS. On a right-to-left page, it replaces the pair with the same source and context. */
  readonly direction?: 'rtl';
  /** The URL paths under which templates link this stylesheet, for where we cannot tell. On another host: `//host/path`. */
  readonly linkedAs?: readonly string[];
}

/** A pair as a caller gives it. */
export interface PairInput {
  readonly scssPath: string;
  readonly cssPath: string;
  /** Left out, an existing pair keeps its version and a new one starts at 1.0.0. */
  readonly version?: string;
  readonly context?: Context;
  /** Left out, this field and the next three keep their stored values. Null clears them. */
  readonly media?: string | null;
  readonly outputStyle?: Settings['outputStyle'] | null;
  readonly direction?: 'rtl' | null;
  readonly linkedAs?: readonly string[] | null;
  /** The version that the form showed when it was opened. If `version` equals it, the stored version is kept. */
  readonly previousVersion?: string;
  /** The CSS path that this pair had until now. Its version, its history and its custom SCSS go with it. */
  readonly previousCssPath?: string;
}

/** For each thing that cannot be changed at run time: the environment variable that sets it, or `code`. */
export type Locked = Readonly<Partial<Record<keyof Settings | 'pairs', string>>>;

/** What caused a build. `save` is a change on the page, and `found` means that the CSS file already held CSS that we had not written. */
export type Trigger = 'manual' | 'save' | 'check' | 'startup' | 'page' | 'watch' | 'restore' | 'found';

/** One publication of a pair's CSS. */
export interface Build {
  readonly id: number;
  readonly version: string;
  /** When it was published, in ISO 8601. */
  readonly createdAt: string;
  readonly bytes: number;
  readonly gzipBytes: number;
  readonly durationMs: number;
  readonly trigger: Trigger;
  /** The `h` in its URL. */
  readonly hash: string;
  /** What had changed since the build before it. */
  readonly changes: readonly Change[];
  /** In a history: whether it was built with other variables, overrides or custom SCSS than those of today. */
  readonly hasOtherSettings?: boolean;
}

/** One reason why a pair is not fresh. `restoreEnded` marks the build that has replaced a restored one. */
export interface Change {
  readonly kind:
    | 'changed'
    | 'added'
    | 'removed'
    | 'settings'
    | 'output'
    | 'unbuilt'
    | 'value'
    | 'custom'
    | 'restoreEnded';
  readonly file: string | null;
  /** For a `value`: the token's name, and what it was and became. One of the two may be unknown. */
  readonly name?: string;
  readonly from?: string;
  readonly to?: string;
}

/** A pair, and whether its CSS is up to date with its sources. */
export interface PairStatus extends Pair {
  readonly state: 'fresh' | 'stale' | 'missing' | 'failed' | 'held';
  readonly url: string;
  /** The last compile error. It stays until the next success. */
  readonly error: Diagnostic | null;
  readonly warnings: readonly Diagnostic[];
  /** Whether it is ready for Sass 2, or else what is in the way. Null on Sass 2, and where its warnings cannot tell. */
  readonly sass2: 'ready' | 'theme' | 'library' | 'both' | null;
  /** The published build, or null before the first one. */
  readonly build: Build | null;
  /** Why the pair is stale or missing. For a held pair, what another server has that this one has not been sent yet. */
  readonly changes: readonly Change[];
  /** The path of a page that this process has seen to load the stylesheet, if it has seen one. */
  readonly seenOn?: string;
}

/** A pair's status after a check, and what the check did. `skipped` means that there was nothing to do. */
export interface PairResult extends PairStatus {
  readonly outcome: 'skipped' | 'unchanged' | 'changed' | 'failed';
  /** Set if the CSS is `unchanged`, but its file was missing or altered and has been written again. */
  readonly repaired?: true;
}

/** A warning about the site as a whole: its options, its settings or its folders. */
export interface SiteWarning extends Diagnostic {
  /** The setting that it is about, if any: `targets`, or `variables.brand`. */
  readonly field?: string;
}

/** Everything that the admin page shows. */
export interface ThemeState {
  readonly settings: Settings;
  readonly locked: Locked;
  readonly pairs: readonly PairStatus[];
  readonly warnings: readonly SiteWarning[];
}

/** A top-level `!default` variable, which a preset can replace. */
export interface Variable {
  /** Without `$`. */
  readonly name: string;
  /** The expression as it is written. */
  readonly default: string;
  /** The default, or what it stands for if it only names another variable: `$blue` → `#0d6efd`. */
  readonly resolved: string;
  /** The comment above it, or an empty text. */
  readonly comment: string;
  readonly file: string;
  /** Whether the file is a library's and not the theme's own. */
  readonly library: boolean;
}

/** A file that a pair is compiled from. */
export interface UsedFile {
  readonly path: string;
  readonly library: boolean;
}

/** One rule that differs between two stylesheets. */
export interface RuleChange {
  readonly kind: 'added' | 'removed' | 'changed';
  /** The at-rules around it, outermost first, and last its own selector. */
  readonly path: readonly string[];
  /** The declarations that differ. */
  readonly lines: readonly { readonly kind: 'added' | 'removed'; readonly text: string }[];
}

/** How two stylesheets differ, rule by rule. Formatting does not count. */
export interface Diff {
  /** The rules that differ, up to 300. */
  readonly rules: readonly RuleChange[];
  readonly total: number;
  /** Whether rules or declarations that both have stand in another order. */
  readonly reordered: boolean;
}

/** A pair as it would be with draft variables. Nothing of it is stored or written. */
export interface Preview {
  readonly cssPath: string;
  readonly context: Context;
  /** The URL of the published CSS, which the draft stands in for. */
  readonly url: string;
  readonly css: string;
  /** From the published CSS to the draft. */
  readonly diff: Diff;
}

/** What the event stream sends when it opens, and after each change. */
export interface StatusEvent {
  readonly pairs: readonly Pick<PairStatus, 'cssPath' | 'url' | 'error'>[];
  /** For the live reload script, while `watch` is on. */
  readonly live?: { readonly links: readonly LiveLink[] } | undefined;
}

/** A pair's link, as one page should have it. */
export interface LiveLink {
  readonly url: string;
  /** The URL paths by which the page may have linked it, decoded. */
  readonly paths: readonly string[];
  readonly media?: string | undefined;
  /** Whether the page gets it even if its template has no such link. */
  readonly isWanted: boolean;
}
