// Every setting is declared here. Its type, its check, its environment variable and its control on the admin page all
// follow from its kind. This file imports nothing, so that the page can use it too.

/** The value that each kind of setting holds. A `choice` holds one of its choices. */
interface Values {
  switch: boolean;
  /** A browserslist query. */
  query: string | null;
  /** Paths relative to the theme. */
  folders: readonly string[];
  /** Sass expressions by name. They have a view of their own on the page. */
  variables: Readonly<Record<string, string>>;
  /** Sass expressions by a token's id. */
  overrides: Readonly<Record<string, string>>;
  /** SCSS by a pair's CSS path. */
  stylesheets: Readonly<Record<string, string>>;
}

/** One setting. `affectsCss` hands it to the compiler, so that a change makes the pairs stale. */
export type Declaration = { readonly affectsCss?: true } & (
  | { [Kind in keyof Values]: { readonly kind: Kind; readonly default: Values[Kind] } }[keyof Values]
  | { readonly kind: 'choice'; readonly default: string | number; readonly choices: readonly (string | number)[] }
);

/** The settings, in the order of the page. Their texts are `setting.<name>` and `setting.<name>.hint`. */
export const SETTINGS = {
  autoCompile: { kind: 'switch', default: true },
  watch: { kind: 'switch', default: false },
  autoEnqueue: { kind: 'switch', default: true },
  bumpVersion: { kind: 'switch', default: true },
  outputStyle: { kind: 'choice', choices: ['compressed', 'expanded'], default: 'compressed', affectsCss: true },
  sourceMap: { kind: 'choice', choices: ['none', 'file', 'inline'], default: 'none', affectsCss: true },
  /** Puts the sources' text into the map. The compiler gets it as `sourceMapOptions.embedSources`. */
  embedSources: { kind: 'switch', default: false },
  /** The major version of Dart Sass. */
  sassVersion: { kind: 'choice', choices: [1, 2], default: 1, affectsCss: true },
  /** Turns vendor prefixes on. */
  targets: { kind: 'query', default: null, affectsCss: true },
  loadPaths: { kind: 'folders', default: [], affectsCss: true },
  /** Applies `fileLoader()` with its defaults. */
  copyAssets: { kind: 'switch', default: false, affectsCss: true },
  /** Preset variables: a name without `$`, and a Sass expression as text. */
  variables: { kind: 'variables', default: {}, affectsCss: true },
  /** Each override replaces a value in memory, at the one place where the theme wrote it. */
  overrides: { kind: 'overrides', default: {}, affectsCss: true },
  /** SCSS that is compiled after the pair's entry, in the entry's scope. */
  customScss: { kind: 'stylesheets', default: {}, affectsCss: true },
} as const satisfies Record<string, Declaration>;

type Declared = typeof SETTINGS;

/** What an admin can change on the page. */
export type Settings = {
  readonly [Name in keyof Declared]: Declared[Name] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Values[Declared[Name]['kind'] & keyof Values];
};

/** The major version of Dart Sass that compiles a stylesheet. */
export type SassVersion = Settings['sassVersion'];

/** The settings that the compiler is given. */
export type CssSettings = {
  readonly [Name in keyof Declared as Declared[Name] extends { affectsCss: true } ? Name : never]: Settings[Name];
};

/** The settings that are made of single entries, which the Design view changes one by one. */
export const DESIGN_NAMES = ['variables', 'overrides', 'customScss'] as const;

/** The values of the settings in `DESIGN_NAMES`. */
export type DesignSettings = Pick<Settings, (typeof DESIGN_NAMES)[number]>;

/** Some entries of the design's settings. Null stands for an entry that is not set. */
export type DesignChanges = { readonly [Name in keyof DesignSettings]?: Readonly<Record<string, string | null>> };

export const SETTING_NAMES = Object.keys(SETTINGS) as (keyof Settings)[];
