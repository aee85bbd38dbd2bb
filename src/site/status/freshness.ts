// Freshness is decided by content, never by time. A compile records its inputs: its settings, and each file that it
// read or looked for. They are hashes and relative paths, so they mean the same on another server.
import path from 'node:path';
import { type Config, formerSettingsHash, type Roots, settingsHash } from '../../compiler/config/index.ts';
import { type Dependency, DependencyTracker, type Inputs, mergeInputs, questionOf } from '../../compiler/load/index.ts';
import { Disk, realPath } from '../../files/disk.ts';
import { outOfDate, temporaryFilesIn } from '../../files/write.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { remember } from '../../shared/remember.ts';
import type { Change, Pair, PairStatus } from '../../shared/types/index.ts';
import type { Output } from '../../store/store.ts';
import { type Snapshot, shippedCss } from '../config/snapshot.ts';
import { filesOnDisk, isMoving, type Target } from '../config/target.ts';
import { describeChanges } from './changes.ts';

/** A pair's state, and what a check has to do about it. `repair` writes the published build again without Sass. */
export interface Assessment {
  readonly target: Target;
  readonly state: PairStatus['state'];
  readonly changes: readonly Change[];
  readonly work: 'none' | 'repair' | 'compile';
}

/** The result of inspecting all pairs of a snapshot. */
export interface FreshnessReport {
  readonly snapshot: Snapshot;
  readonly freshness: Freshness;
  readonly assessments: readonly Assessment[];
}

/** How many reasons a status or a build lists. */
export const MAX_CHANGES = 50;

const UNBUILT: Change = { kind: 'unbuilt', file: null };
const SETTINGS_CHANGED: Change = { kind: 'settings', file: null };

/** The variants' targets that are fresh whenever their base is, for as long as the base keeps these settings. */
const freshWithBase = new WeakMap<Target, { baseSettings: string; assessment: Assessment }>();

/** The inputs of a target's last compile or restore, whether it ended in a build or in an error. */
export function lastInputs({ held, sourceError, inputs }: Output): Inputs | null {
  return sourceError && !held ? sourceError.inputs : inputs;
}

/** The last inputs, together with those of the last good build: a compile that fails does not get to every file. */
export function knownInputs({ sourceError, inputs }: Output): Inputs | null {
  if (!sourceError || sourceError.inputs.source !== inputs?.source) return sourceError?.inputs ?? inputs;
  return mergeInputs(inputs, sourceError.inputs);
}

/** Whether a published file is missing or altered. */
export function isDamaged({ changes }: Assessment): boolean {
  return changes.some(({ kind }) => kind === 'output');
}

/** Assesses the freshness of every pair. It writes nothing. */
export async function inspect(snapshot: Snapshot): Promise<FreshnessReport> {
  const freshness = new Freshness(snapshot);
  const assessments: Assessment[] = [];
  for (const target of snapshot.targets) assessments.push(await freshness.assess(target));
  return { snapshot, freshness, assessments };
}

/** Compares the pairs with the disk at one moment. A file that several pairs use is read only once. */
export class Freshness {
  readonly #tracker: DependencyTracker;
  /** The hash of each config's settings. Pairs with the same settings share one config. */
  readonly #settings = new Map<Config, string>();
  readonly #snapshot: Snapshot;
  readonly #outputDir: string;

  constructor(snapshot: Snapshot) {
    const { config, outputDir } = snapshot;
    this.#snapshot = snapshot;
    this.#tracker = new DependencyTracker(config);
    this.#outputDir = realPath(outputDir);
    refuseMissingTheme(this.#tracker.roots, this.#tracker.disk);
  }

  async assess(target: Target): Promise<Assessment> {
    const { pair, output } = target;
    const { disk } = this.#tracker;
    const inputs = lastInputs(output);
    const changes: Change[] = inputs ? await this.#changesSince(inputs, target) : [UNBUILT];
    const hasFailed = output.sourceError !== null && !output.held;
    // A pair with a new `cssPath` has to be published there, even if nothing else has changed.
    if (changes.length === 0 && isMoving(target) && !hasFailed) changes.push(SETTINGS_CHANGED);

    const damaged = outOfDate(disk, this.#outputDir, filesOnDisk(target));
    const work = changes.length > 0 ? 'compile' : damaged.length > 0 || output.systemError ? 'repair' : 'none';
    changes.push(...damaged.map((file): Change => ({ kind: 'output', file: file.path })));

    // An error in the sources no longer counts once they have changed.
    const failed = output.systemError !== null || (hasFailed && work !== 'compile');
    if (failed) return { target, state: 'failed', changes, work };
    if (work === 'none') return { target, state: output.held ? 'held' : 'fresh', changes, work };
    const hasCss =
      disk.stat(path.join(this.#outputDir, pair.cssPath)) ||
      (!output.build && shippedCss(this.#snapshot, pair.cssPath, disk));
    return { target, state: hasCss ? 'stale' : 'missing', changes, work };
  }

  /**
   * Assesses a variant's target, given the assessment of its `base`. Nearly always both have read the same files. Once
   * that is known, the target is fresh for as long as its base is, so many variants cost a check next to nothing.
   */
  async assessAgainst(target: Target, base: Assessment): Promise<Assessment> {
    const isBaseFresh = base.changes.length === 0;
    const baseSettings = this.settingsOf(base.target);
    const known = freshWithBase.get(target);
    if (isBaseFresh && known?.baseSettings === baseSettings) return known.assessment;

    const assessment = await this.assess(target);
    const ofBase = new Set(lastInputs(base.target.output)?.facts.map(([question]) => question));
    const readsNothingElse = lastInputs(target.output)?.facts.every(([question]) => ofBase.has(question));
    if (isBaseFresh && assessment.work === 'none' && readsNothingElse)
      freshWithBase.set(target, { baseSettings, assessment });
    // A variant has no file on disk, so it is missing only if it has no build.
    return assessment.state === 'missing' && target.output.build ? { ...assessment, state: 'stale' } : assessment;
  }

  /** How `inputs` differ from those of the published build. Failed compiles in between do not count. */
  changesBetween(published: Inputs | null, inputs: Inputs): Change[] {
    if (!published) return [UNBUILT];
    const before = new Map(published.facts);
    const differences = inputs.facts.filter(
      ([question, answer]) => before.has(question) && before.get(question) !== answer,
    );
    const isSame = published.settings === inputs.settings && published.source === inputs.source;
    return [...(isSame ? [] : [SETTINGS_CHANGED]), ...this.#describe(differences, before)];
  }

  /** Whether the target's settings and files are now exactly those that `inputs` records. */
  async matches(inputs: Inputs, target: Target): Promise<boolean> {
    return this.#sameSettings(inputs, target) && this.hasSourcesOf(inputs, target.pair);
  }

  /** A dependency of the last compile that has changed, with its current value. */
  async firstDifference(target: Target): Promise<Dependency | undefined> {
    const inputs = lastInputs(target.output);
    return inputs && this.#sameSettings(inputs, target) ? (await this.#tracker.differences(inputs))[0] : undefined;
  }

  /** Whether the files are as they were for `inputs`, whatever the settings were then. */
  async hasSourcesOf(inputs: Inputs, pair: Pair): Promise<boolean> {
    return inputs.source === pair.scssPath && this.#tracker.confirms(inputs);
  }

  /** Records the dependencies of `inputs` again, with their current values and the current settings. */
  async retake(inputs: Inputs | null, target: Target): Promise<Inputs> {
    const { pair } = target;
    const before =
      inputs?.source === pair.scssPath ? inputs.facts : [[questionOf('file', pair.scssPath), null] as const];
    const facts = new Map([...before, ...(await this.#tracker.differences({ facts: before }))]);
    return { source: pair.scssPath, settings: this.settingsOf(target), facts: [...facts] };
  }

  /** The temporary files that a killed process has left in the folders that we write to. */
  abandonedFiles(): string[] {
    const { targets, dataDir } = this.#snapshot;
    const files = targets.flatMap(({ pair, output }) => output.build?.files.map((file) => file.path) ?? [pair.cssPath]);
    const folders = new Set(files.map((file) => path.join(this.#outputDir, path.dirname(file))));
    return [dataDir, ...folders].flatMap((folder) => temporaryFilesIn(this.#tracker.disk, folder));
  }

  /** The hash of all settings that the target is compiled with. */
  settingsOf({ config }: Target): string {
    return remember(this.#settings, config, () => settingsHash(config, this.#tracker.roots));
  }

  #sameSettings({ source, settings }: Inputs, target: Target): boolean {
    if (source !== target.pair.scssPath) return false;
    return settings === this.settingsOf(target) || settings === formerSettingsHash(target.config, this.#tracker.roots);
  }

  async #changesSince(inputs: Inputs, target: Target): Promise<Change[]> {
    // The recorded dependencies may be in folders that the settings no longer allow, and we must not read those.
    if (!this.#sameSettings(inputs, target)) return [SETTINGS_CHANGED];
    const differences = await this.#tracker.differences(inputs);
    return differences.length === 0 ? [] : this.#describe(differences, new Map(inputs.facts));
  }

  #describe(differences: readonly Dependency[], before: ReadonlyMap<string, string | null>): Change[] {
    return describeChanges(this.#tracker.roots, differences, before).slice(0, MAX_CHANGES);
  }
}

/** A deploy may take the theme's folder away for a moment. Writing CSS into it would put an empty theme in its place. */
export function refuseMissingTheme({ layers }: Roots, disk = new Disk()): void {
  const absent = layers.find((folder) => !disk.stat(folder)?.isDirectory());
  if (absent) throw new ThemeScssError('THEME_NOT_FOUND', { name: path.basename(absent) });
}
