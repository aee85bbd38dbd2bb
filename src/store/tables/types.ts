// What the store keeps. A target is one stylesheet that gets built: a pair's own, or a look's version of it.
import type { Inputs } from '../../compiler/load/index.ts';
import type { FileRef, OutputFile } from '../../files/write.ts';
import type { Unapplied } from '../../shared/types/anchors.ts';
import type { Design } from '../../shared/types/design.ts';
import type { Subject, TimelineEntry } from '../../shared/types/history.ts';
import type { Build, Diagnostic, Pair } from '../../shared/types/index.ts';
import type { DesignSettings } from '../../shared/types/settings.ts';

/** How many different builds of one pair are kept, besides CSS that we found at its `cssPath`. */
export const KEPT_BUILDS = 20;
/** How many sets of inputs of one pair are remembered. Several can lead to one build. */
export const KEPT_COMPILES = 40;
/** How many removed pairs keep their builds, besides those of the latest removal. */
export const KEPT_REMOVED = 10;
/** How many entries of the journal are kept. */
export const KEPT_ENTRIES = 1000;
const MAX_SUMMARY_LENGTH = 200;

/** A stored pair. `baseVersion` is the last version that a person set, and later ones are our bumps. */
export interface StoredPair extends Pair {
  readonly baseVersion: string;
}

/** A build, with the files that it consists of: the CSS first. */
export interface StoredBuild extends Build {
  /** The hash of the CSS without its map comment, which decides whether the version moves. */
  readonly contentHash: string;
  readonly files: readonly FileRef[];
  /** The path of each asset, by its logical name. */
  readonly names: Readonly<Record<string, string>>;
  /** The design that it was built with. Found CSS has none, and neither do builds of version 0.1. */
  readonly design?: BuildDesign | undefined;
}

/** The part of the design that one pair is built with. */
export type BuildDesign = DesignSettings & Partial<Pick<Design, 'anchors'>>;

/** A build that is not yet stored. */
export interface NewBuild extends Omit<StoredBuild, 'id' | 'files'> {
  readonly files: readonly OutputFile[];
  /** Whether the same CSS was on disk before our first build. It is then kept for as long as found CSS is. */
  readonly found?: boolean;
}

/** What a compile has found out, besides its CSS. */
export interface Findings {
  readonly warnings: readonly Diagnostic[];
  /** The overrides that had no effect. */
  readonly unapplied: readonly Unapplied[];
  /** For each override's id, the id of the place in the sources where it took effect. */
  readonly places: Readonly<Record<string, string>>;
  /** The ids of the overrides that got there by their footprints, and not by their anchors. */
  readonly followed: readonly string[];
}

/** The stored state of one target. */
export interface TargetState extends Findings {
  /** What the published build was compiled from. For a held build, the sources at the time of the restore. */
  readonly inputs: Inputs | null;
  /** The ids of the overrides that have taken effect here, in this build or an earlier one. */
  readonly affected: readonly string[];
  /** Whether the published build was restored from the history. It then stays until an input changes. */
  readonly held: boolean;
  /** The options, such as `plugins`, by which a site's own code took part in the build. Earlier releases kept none. */
  readonly extensions?: readonly string[];
  /** An error in the sources, which lasts for as long as these inputs do. */
  readonly sourceError: { readonly error: Diagnostic; readonly inputs: Inputs } | null;
  /** An error that the sources did not cause, such as a full disk. Every check tries again. */
  readonly systemError: Diagnostic | null;
  /** The CSS that we last wrote to each former `cssPath` of the pair, oldest first. */
  readonly formerFiles: readonly FileRef[];
}

/** All that is known about one target. */
export interface Output extends TargetState {
  /** Counts the commits, so that a commit can name the one that it follows. */
  readonly generation: number;
  /** The published build. */
  readonly build: StoredBuild | null;
  /** Newest first. */
  readonly history: readonly StoredBuild[];
}

/** A target that nothing has happened to yet. */
export const NO_OUTPUT: Output = {
  generation: 0,
  build: null,
  history: [],
  inputs: null,
  warnings: [],
  unapplied: [],
  places: {},
  followed: [],
  affected: [],
  held: false,
  sourceError: null,
  systemError: null,
  formerFiles: [],
};

/** Inputs that were compiled before, and what came of them. Earlier releases kept only the warnings. */
export interface CachedCompile extends Pick<Findings, 'warnings'>, Partial<Omit<Findings, 'warnings'>> {
  readonly inputs: Inputs;
  readonly buildId: number;
}

/** A target's next state, and the newly published build if there is one. */
export interface Commit {
  /** The `generation` that the caller has read. The commit is refused if the target has moved on since. */
  readonly predecessor: number;
  readonly state: TargetState;
  readonly build?: NewBuild;
  /** Bumps the stored pair's version in the same transaction. The build gets the new version. */
  readonly bump?: ((version: string) => string) | undefined;
  /** Default: `KEPT_BUILDS`. */
  readonly keptBuilds?: number;
  /** Changes the configuration or adds to the journal, in the same transaction. */
  readonly edit?: ((stored: Configuration) => Edit) | undefined;
}

/** What admins have stored. The settings are as they were written, perhaps by another release. */
export interface Configuration {
  readonly settings: Readonly<Record<string, unknown>>;
  readonly pairs: readonly StoredPair[];
}

/** A change to the configuration: some settings, and perhaps a whole new list of pairs. */
export interface Edit extends Partial<Configuration> {
  /** The new `cssPath` of each renamed pair, by its old one. */
  readonly renames?: ReadonlyMap<string, string>;
  /** The `cssPath` of each pair that code or the environment sets. Its builds stay in use, whatever `pairs` has. */
  readonly lockedPaths?: readonly string[];
  /** The hashes of all uploads that are in use from now on, with the bytes of those that are new. */
  readonly files?: ReadonlyMap<string, Buffer | undefined> | undefined;
  readonly entry?: Omit<JournalEntry, 'id'> | undefined;
}

/** One thing that an entry of the journal has changed, with its whole values. Null stands for "not set". */
export interface JournalItem {
  readonly subject: Subject;
  readonly key: string;
  readonly from: unknown;
  readonly to: unknown;
  /** For a restore: the inputs that the replaced build was held for, or null if it was not held. */
  readonly heldFor?: Inputs | null;
  /** Whether it is a side effect of the other items, as when a save ends a restore. Lists leave it out. */
  readonly isImplied?: boolean | undefined;
}

/** An entry of the journal. Its summary is stored apart from its items, so that listing entries is cheap. */
export interface JournalEntry extends TimelineEntry {
  readonly items: readonly JournalItem[];
}

/** The store's content at one moment, without the files' bytes. */
export interface Stored extends Configuration {
  readonly revision: number;
  readonly outputs: ReadonlyMap<string, Output>;
  /** The ids of the sessions that were signed out before they expired. */
  readonly endedSessions: ReadonlySet<string>;
}

/** Cuts a value short for the summary of a journal entry. */
export function shortened(text: string | null = null): string | null {
  return text && text.length > MAX_SUMMARY_LENGTH ? `${text.slice(0, MAX_SUMMARY_LENGTH)}…` : text;
}
