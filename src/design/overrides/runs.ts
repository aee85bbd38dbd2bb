// Runs Sass until every override has found its place. That is one run, unless the theme has moved a place.
import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import type { Config } from '../../compiler/config/config.ts';
import { isRunaway } from '../../compiler/engine/engine.ts';
import type { Pool } from '../../compiler/engine/pool.ts';
import type { Compilation } from '../../compiler/pipeline/compilation.ts';
import { runSass, runSassWithBlame } from '../../compiler/pipeline/sass.ts';
import type { SassOutput } from '../../compiler/pipeline/sass-run.ts';
import { placesQuery } from '../../compiler/syntax/places.ts';
import { isCompileError } from '../../shared/error.ts';
import type { Unapplied } from '../../shared/types/design.ts';
import { fileOfSource, sourcesOfFile } from './ids.ts';
import { NO_PLAN, Placement, type Plan } from './placement.ts';
import { unappliedPresets } from './preset-review.ts';
import { type Loaded, otherOf, type Review, review } from './review.ts';

/** Sass's output, and what became of the design in it. */
export interface DesignOutput extends SassOutput {
  readonly places: Review['places'];
  readonly unapplied: readonly Unapplied[];
}

/** One run finds the candidates, one hears which of them count, one tells a follower's value, and one has it all. */
const MAX_RUNS = 4;
/** Each costs a run of Sass. */
const MAX_CONTESTED = 3;

/** Each entry's last plan. It only saves runs: a plan counts once the run that had it has led to the same one. */
const lastPlans = new LRUCache<string, Plan>({ max: 500 });

/** As `runSassWithBlame`, with the overrides at the places that their anchors lead to. */
export async function runWithDesign(pool: Pool, config: Config, compilation: Compilation): Promise<DesignOutput> {
  const { tracker, job } = compilation;
  if (Object.keys({ ...config.overrides, ...config.variables }).length === 0) {
    return { ...(await runSassWithBlame(pool, config, compilation)), places: {}, unapplied: [] };
  }
  const key = `${tracker.roots.absolute(job.source)} ${Object.keys(config.overrides ?? {})}`;
  const exists = (file: string): boolean =>
    sourcesOfFile(tracker.roots, file).some(
      (source) => tracker.roots.allows(source) && tracker.lookUp(source, 'use').length > 0,
    );

  let plan = lastPlans.get(key) ?? NO_PLAN;
  for (let runs = 1; ; runs++) {
    compilation.placement = new Placement(config, plan);
    let output: SassOutput;
    try {
      output = await runSassWithBlame(pool, runs > 1 ? { ...config, logger: {} } : config, compilation);
    } catch (error) {
      if (!isCompileError(error) || isRunaway(error) || runs > 1 || !lastPlans.delete(key)) throw error;
      plan = NO_PLAN;
      continue;
    }
    const loaded = await loadedBy(output, compilation);
    const result = review(compilation.placement, { entry: job.source, loaded, exists });
    if (runs <= MAX_RUNS && !isDeepStrictEqual(result.plan, plan)) {
      plan = result.plan;
      continue;
    }
    if (isDeepStrictEqual(plan, NO_PLAN)) lastPlans.delete(key);
    else lastPlans.set(key, plan);
    const shadowed = job.probe ? [] : await findShadowed(pool, config, compilation, output, result);
    const presets = unappliedPresets(config.variables, loaded, config.customScss ?? '');
    return { ...output, places: result.places, unapplied: [...result.unapplied, ...shadowed, ...presets] };
  }
}

/** The run's sources. The long ones that a review will look into are parsed ahead, off the event loop. */
async function loadedBy({ sources }: SassOutput, { tracker, placement, config }: Compilation): Promise<Loaded[]> {
  const names = [
    ...placement.overrides.map(({ name }) => name.split('.')[0]),
    ...Object.keys(config.variables).map((name) => `$${name}`),
  ];
  for (const { text, syntax } of sources.originals) {
    if (names.slice(0, 50).some((name) => text.includes(`${name}:`))) await placesQuery.prepare(text, syntax);
  }
  return sources.originals.map(({ id, text, syntax }) => ({ file: fileOfSource(tracker.roots, id), text, syntax }));
}

/** Whether a later assignment leaves anything of an override can only be told by compiling without it. */
async function findShadowed(
  pool: Pool,
  config: Config,
  compilation: Compilation,
  { css }: SassOutput,
  { contested }: Review,
): Promise<Unapplied[]> {
  const { placement } = compilation;
  const shadowed: Unapplied[] = [];
  for (const { id, by } of contested.slice(0, MAX_CONTESTED)) {
    const { [id]: value, ...overrides } = config.overrides ?? {};
    if (value?.toLowerCase() === config.anchors?.[id]?.value.toLowerCase()) continue;
    const without = { ...config, overrides, logger: {} };
    compilation.placement = new Placement(without, placement.plan);
    const other = await runSass(pool, without, compilation).catch(() => undefined);
    if (!other) compilation.job.signal?.throwIfAborted();
    if (other?.css === css) shadowed.push({ field: `overrides.${id}`, reason: 'shadowed', other: otherOf(by) });
  }
  compilation.placement = placement;
  return shadowed;
}
