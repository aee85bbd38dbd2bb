import type { Config, Job } from '../../compiler/config/index.ts';
import { filesRead } from '../../compiler/load/index.ts';
import type { FileRef } from '../../files/write.ts';
import type { Pair } from '../../shared/types/index.ts';
import type { Output } from '../../store/store.ts';

/**
 * One stylesheet that a check keeps up to date: what is built, from which source and configuration, and where it goes.
 * Each pair is a target. A variant of the site adds one for each pair that it builds with another configuration.
 */
export interface Target {
  /** `scssPath` is the source. `cssPath` is the path of the CSS in its URL, and the target's key in the store. */
  readonly pair: Pair;
  /** What the source is compiled with. Targets with the same settings share one object, which is hashed only once. */
  readonly config: Config;
  /** What the store knows of this target: its builds, what they were compiled from, and its last error. */
  readonly output: Output;
  /**
   * In a variant, the pair's own target, which this one stands in for. Every build is kept in the store and served from
   * there. Only a target with no `base` is also written to `outputDir`, has a history, and bumps the pair's version.
   */
  readonly base?: Target;
}

/** The site in another configuration, which some visitors get in place of its own. A look is one. */
export interface Variant {
  readonly name: string;
  /** Part of the key of each of its targets. Unlike a name, it is never used again. */
  readonly id: string;
  /** One for each pair that may differ in this variant. */
  readonly targets: readonly (Target & { readonly base: Target })[];
  /** Variants with a lower number are built first. */
  rank(): number;
}

/** Whether the pair has a new `cssPath`, at which nothing has been published yet. */
export function isMoving({ pair, output: { build } }: Target): boolean {
  return build !== null && build.files[0]?.path !== pair.cssPath;
}

/** The published files that must be on disk. None while a pair is moving: its old path may be another pair's. */
export function filesOnDisk(target: Target): readonly FileRef[] {
  return !target.base && !isMoving(target) ? (target.output.build?.files ?? []) : [];
}

/** The job that compiles a target. */
export function jobOf({ pair, output: { inputs } }: Target): Job {
  const lastRead = inputs?.source === pair.scssPath ? filesRead(inputs) : undefined;
  return { source: pair.scssPath, target: pair.cssPath, lastRead };
}
