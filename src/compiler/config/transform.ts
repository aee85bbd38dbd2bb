// The hook by which our own higher layers take part in a compile. It is not exported from the package.
import type { Syntax } from 'sass-embedded';
import type { OutputFile } from '../../files/write.ts';
import type { Insertion } from '../syntax/patch.ts';
import type { ValueEdit } from '../syntax/value-edit.ts';
import type { CustomFunction } from './extensions.ts';
import type { Job } from './job.ts';
import type { Roots } from './roots.ts';

/**
 * A source transform changes the text that Sass gets, and leaves the files alone. As with a Vite plugin, it is an object
 * with a name and optional hooks, and transforms run in the order of `Config.transforms`.
 *
 * Unlike a Vite plugin, it returns edits, not a new text. So each transform sees a source as its author wrote it, and
 * errors and source maps still point to the author's lines.
 */
export interface SourceTransform {
  readonly name: string;
  /**
   * All data that decides its result, for the settings hash. That hash is stored with each build, so the order of its
   * parts is fixed: `first` comes before the custom SCSS, and `last` after it.
   */
  readonly hashed?: { readonly first: readonly unknown[]; readonly last: readonly unknown[] };
  /** The codes of its errors that the sources did not cause. After one of them, the next check compiles again. */
  readonly systemErrors?: readonly string[];
  /** Returns the settings that are to differ in this job. The settings hash has been taken by then. */
  config?(config: TransformedSettings, job: Job): Partial<TransformedSettings>;
  /** Returns the hooks for one compile. They may keep that compile's state between them. */
  start(context: TransformContext): TransformHooks | Promise<TransformHooks>;
}

/** The settings of a compile that a transform may read and change. */
export interface TransformedSettings {
  readonly variables: Readonly<Record<string, string>>;
  readonly customScss?: string | undefined;
  readonly outputStyle: 'compressed' | 'expanded';
  readonly direction?: 'rtl' | undefined;
  readonly postcss: boolean | string;
}

/** The hooks of one compile, from first to last. */
export interface TransformHooks {
  /** Functions that the transformed sources call, by their signatures. */
  readonly functions?: Readonly<Record<string, CustomFunction>>;
  /** Wraps the run of Sass. It may look at the CSS and call `run` again. The compile goes on with the result that it returns. */
  runSass?<Result extends SassResult>(run: RunSass<Result>): Promise<Result>;
  /** Sass is starting from the top. One call of `run` may start it several times, for example after a crash. */
  sassStart?(): void;
  /** Returns the edits of one source, which Sass may or may not go on to load. If it throws, Sass gets the source as it is. */
  transform?(source: Source, isEntry: boolean): Promise<SourceEdits | undefined>;
  /** `context.css` is now Sass's CSS. No plugin has seen it yet. */
  afterSass?(): Promise<void>;
  /** PostCSS has run. Returns a step to take on the parsed CSS, before it is optimized and prefixed. */
  cssStep?(): CssStep | undefined;
}

/** The compile that a transform takes part in. */
export interface TransformContext {
  readonly config: TransformedSettings;
  readonly job: Job;
  readonly roots: Roots;
  css: string;
  /** The files that are published with the CSS, by their paths. */
  readonly assets: Map<string, OutputFile>;
  /** Takes JSON data for the transform's owner. It comes back as the stylesheet's `findings`, and the compiler never reads it. */
  readonly findings: Record<string, unknown>;
  /** Whether there is a stylesheet at this absolute path. The answer becomes a dependency of the compile. */
  exists(file: string): boolean;
}

/** A stylesheet as its author wrote it. Its `id` is an absolute path, or an importer's URL. */
export interface Source {
  readonly id: string;
  readonly text: string;
  readonly syntax: Syntax;
}

/** What a transform changes in one source. */
export interface SourceEdits {
  /** Is called for each place that holds a value. All transforms work on one `edit`, so they can change the same value. */
  editValue?(edit: ValueEdit): void;
  /** Edits of other text. One that lies inside an edited value is dropped. */
  readonly insertions?: readonly Insertion[];
}

/** Runs Sass. Set `isRepeat` from the second call on, so that the host's logger does not get each warning again. */
export type RunSass<Result> = (options: { readonly isRepeat: boolean }) => Promise<Result>;

/** The CSS of one run of Sass, and the sources that the run has loaded. */
export interface SassResult {
  readonly css: string;
  readonly sources: { readonly originals: readonly Source[] };
}

/** A step in a worker thread. The module at the URL `module` exports `apply(root, input)`, where `root` is PostCSS's. */
export interface CssStep {
  readonly module: string;
  readonly input: unknown;
}
