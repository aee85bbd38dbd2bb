import type { Leftover, LookStatus, ShareLink, Upload } from './shared/types/design.ts';
import type { Activity } from './shared/types/history.ts';
import type {
  Build,
  Context,
  Diff,
  PairInput,
  PairResult,
  PairStatus,
  Preview,
  UsedFile,
  Variable,
} from './shared/types/index.ts';
import type { DesignChanges, Settings } from './shared/types/settings.ts';
import type { Suggestion } from './shared/types/suggestion.ts';
import type { Token } from './shared/types/tokens.ts';
import type { CompileOptions } from './site/context.ts';

/** Keeps one theme's CSS compiled. Refusals are errors with a `code`, and with `fields` where input was wrong. */
export interface ThemeScss {
  /** Reads the theme, and proposes its pairs and the settings that they need. It stores nothing. */
  suggest(): Promise<Suggestion>;
  /** Replaces the list of pairs. It compiles nothing. */
  setPairs(pairs: readonly PairInput[]): Promise<void>;
  /** Changes the given settings, and publishes nothing. With `trial`, variables that break a working pair are refused. */
  updateSettings(settings: Partial<Settings>, options?: { readonly trial?: boolean }): Promise<void>;
  /** Reports whether each pair is up to date with its sources. It compiles nothing. */
  status(): Promise<PairStatus[]>;
  /** Compiles the pairs that need it. The results are in the pairs' order; a Sass error is one of them. */
  compile(options?: CompileOptions): Promise<PairResult[]>;
  /** What an admin's page load does. It honours `autoCompile`, waits 5 s at most, and never rejects. */
  check(): Promise<void>;
  /** The kept builds of a pair, newest first. */
  history(cssPath: string): Promise<Build[]>;
  /** Publishes a kept build under the next version. The pair is `held` until an input changes or a compile is forced. */
  restore(cssPath: string, buildId: number, options?: RestoreOptions): Promise<PairResult>;
  /** The journal: who changed what, and when. Newest first. The newest 1,000 entries are kept. */
  activity(options?: ActivityOptions): Promise<Activity[]>;
  /** Undoes one entry of the journal, and publishes. Rejects with `DESIGN_CONFLICT` if a later one changed the same thing. */
  revert(id: number): Promise<PairResult[]>;
  /** How one kept build of a pair differs from another. */
  diff(cssPath: string, fromBuildId: number, toBuildId: number): Promise<Diff>;
  /** The files that a pair was last compiled from. */
  files(cssPath: string): Promise<UsedFile[]>;
  /** The places where the theme decides a value, the featured ones first. A search also looks in libraries. */
  tokens(search?: string): Promise<Token[]>;
  /** The `!default` variables of the theme's own files. A search also looks in libraries. */
  variables(search?: string): Promise<Variable[]>;
  /** The pairs as they would be with these variables. Nothing is stored or written. */
  preview(variables: Settings['variables']): Promise<Preview[]>;
  /** The places that still have a colour or a font that the design has replaced, each with the overrides that fix it. */
  leftovers(): Promise<Leftover[]>;
  /** Stores a font or an image under `name`, in place of any that has this name. Its `value` uses it in an override. */
  upload(name: string, bytes: Uint8Array): Promise<Upload>;
  /** The stored fonts and images. */
  uploads(): Promise<Upload[]>;
  /** Deletes an upload. Rejects with `UPLOAD_IN_USE` while the design or a look uses it. */
  deleteUpload(name: string): Promise<void>;
  /** Creates a look or changes the given fields of one, and builds it. Changes that break a working pair are refused. */
  saveLook(name: string, look?: LookInput): Promise<LookStatus>;
  /** All looks, by name. It compiles nothing. */
  looks(): Promise<LookStatus[]>;
  /** Deletes a look, with its share links. */
  deleteLook(name: string): Promise<void>;
  /** Makes a look's changes the site's, and publishes them. The look stays. */
  publishLook(name: string): Promise<PairResult[]>;
  /** Makes a link that shows the site in a look to someone with no account, for 7 days by default. */
  shareLook(name: string, options?: { readonly days?: number }): Promise<ShareLink>;
  /** Withdraws all links to a look. */
  unshareLook(name: string): Promise<void>;
  /** The `<link>` tags of a context's pairs, from memory. */
  linkTags(context?: Context, options?: LinkOptions): string;
  /** The URL of a pair's CSS, with its version and content hash, from memory. */
  styleUrl(cssPath: string, options?: Pick<LinkOptions, 'look'>): string;
  /** Ends the compilers and closes the database. */
  close(): Promise<void>;
}

/** What `restore` is asked to do. */
export interface RestoreOptions {
  /** Also brings back the variables, overrides and custom SCSS of that build. Default: false. */
  readonly settings?: boolean;
}

/** Which entries `activity` lists. */
export interface ActivityOptions {
  /** Default: 100. */
  readonly limit?: number;
  /** Only entries that are older than the one with this id. */
  readonly before?: number;
}

/** A look as a caller gives it. A field that is left out keeps its value. */
export interface LookInput {
  /** Laid over the site's design. Null takes one of the site's entries away. */
  readonly changes?: DesignChanges;
  /** Such as `shop.example.com` or `*.example.com`. */
  readonly hosts?: readonly string[] | null;
  /** In ISO 8601, with a zone. */
  readonly from?: string | null;
  readonly until?: string | null;
}

/** Which links a template wants. */
export interface LinkOptions {
  /** The name of a look. An unknown one gives the site's own links. */
  readonly look?: string | null | undefined;
  /** The page's direction of writing. Default: `ltr`. */
  readonly dir?: 'ltr' | 'rtl' | undefined;
}
