// How an override is tied to its token. Types only, so that the page can import them.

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
  /** What is shown in place of `value`: what the variable that it names was set to, or a cut value with its ellipsis. */
  readonly meaning?: string | undefined;
  readonly isDefault: boolean;
  /** Which one it was, of several that looked the same. */
  readonly ordinal: number;
  /** The entries that loaded its file. */
  readonly entries: readonly string[];
  /** The other places that had its name. It must never be taken for one of them. */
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
  /** For a variable that follows another token, in place of declarations: how often the sources read it. */
  readonly reads?: number | undefined;
  /** If other tokens have taken those declarations over: the id of the new place of the override and of each tie. */
  readonly heirs?: Readonly<Record<string, string>> | undefined;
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
