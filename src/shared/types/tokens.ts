// What a theme offers to change. Types only, so that the page can import them.

/** One place where a theme decides a value. */
export interface Token {
  /** The key for `overrides`. It is opaque, and survives edits elsewhere in its file. */
  readonly id: string;
  /** `$primary`, `$palette.accent` or `--brand`. For a value in rules: `#6cb670`, `Open Sans` or an image's `url()`. */
  readonly name: string;
  readonly label: string;
  readonly kind: 'color' | 'font' | 'size' | 'image' | 'other';
  /** As the theme wrote it. */
  readonly value: string;
  /** The value that the site's CSS has. An opaque colour is `#rrggbb`. */
  readonly resolved: string;
  readonly file: string;
  readonly line: number;
  readonly library: boolean;
  /** Whether it is one of the at most 12 that the page shows under Brand. */
  readonly featured: boolean;
  /** What a featured token is for, if its name tells. */
  readonly role?: TokenRole;
  /** For a custom property that does not always apply, as in dark mode: its selector or media query. */
  readonly scope?: string;
  /** The comment above it. */
  readonly comment?: string;
  /** The entry of `variables` that supplies its value, unless it has an override. */
  readonly preset?: string;
  /** For a colour or a font that is written straight into rules: in how many places. `file` and `line` are the first. */
  readonly places?: number;
}

/** What a featured token is for. */
export type TokenRole =
  'primary' | 'secondary' | 'link' | 'text' | 'background' | 'font' | 'headingFont' | 'size' | 'radius';

/** An override that has lost its place. */
export interface Orphan {
  readonly id: string;
  readonly name: string;
  readonly file: string;
  /** The tokens that it may belong to now, the likeliest first. */
  readonly candidates: readonly Token[];
}

/** What the Design view lists. */
export interface TokenList {
  /** The featured ones first. */
  readonly tokens: readonly Token[];
  /** The overrides whose place no pair compiles any more. They are kept. */
  readonly orphans: readonly Orphan[];
  /** Whether a pair does not compile. Tokens may then be missing, and an orphan may still have its place. */
  readonly incomplete: boolean;
  /** Whether Sass ran out of time. That is not remembered, so the next listing tries again. */
  readonly timedOut: boolean;
  /** The files that Sass compiles and we could not read. Their tokens are missing. */
  readonly unread: readonly string[];
}

/** Tells which tokens a colour on a page comes from. */
export interface TokenTrace {
  /** The linked sheets, with each colour token changed too slightly to see, so that no two are the same. */
  readonly sheets: readonly { readonly url: string; readonly css: string }[];
  /** For each such colour as `#rrggbb`: the id of its token, and then of those that the token takes it from. */
  readonly colors: Readonly<Record<string, readonly string[]>>;
  /** In those sheets, each font token adds a family that no system has. For each such name: the id of its token. */
  readonly fonts: Readonly<Record<string, string>>;
  /** All colour and font tokens that reach the CSS, also those of libraries, the most used first. */
  readonly tokens: readonly Token[];
}

/** A font that the site has: one of its uploads, or one that the theme loads. */
export interface FontChoice {
  readonly family: string;
  /** The expression that uses it. */
  readonly value: string;
  readonly source: 'upload' | 'theme';
  /** Its files on our own origin. A font that the theme loads from elsewhere has none. */
  readonly faces: readonly { readonly url: string; readonly weight: string; readonly style: string }[];
}
