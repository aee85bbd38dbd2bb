// Runs Sass until every override has found its place. That is one run, unless the theme has moved a place.
import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import type * as Sass from 'sass-embedded';
import type {
  Config,
  RunSass,
  SassResult,
  Source,
  SourceEdits,
  TransformContext,
} from '../../compiler/config/index.ts';
import { isRunaway } from '../../compiler/engine/index.ts';
import { placesQuery } from '../../compiler/syntax/index.ts';
import { isCompileError } from '../../shared/error.ts';
import { filterValues, own } from '../../shared/keyed.ts';
import type { Findings } from '../../store/store.ts';
import type { Loaded } from './anchors.ts';
import { editsIn, MARK_FUNCTION } from './edits.ts';
import { followFootprints } from './follow.ts';
import { heirsIn } from './footprint.ts';
import { fileOfSource, sourcesOfFile } from './ids.ts';
import { type DesignValues, NO_PLAN, type Pins, Placement, type Plan } from './placement.ts';
import { unappliedPresets } from './preset-review.ts';
import { type Review, review } from './review.ts';

/** What became of the overrides and presets in one stylesheet. */
export type DesignFindings = Omit<Findings, 'warnings'>;

/** The last run with one set of pins, and its review. */
type Placed<Result> = Review & { readonly result: Result; readonly loaded: Loaded[] };

/**
 * The longest case has four runs: the first finds the places that an override may have moved to, the second learns which
 * of them Sass evaluates, the third learns the value there for overrides that refer to it, and the fourth has it all.
 */
const MAX_RUNS = 4;

/** Each entry's last plan. Starting from it only saves runs: a plan is accepted once a run with it leads to the same plan. */
const lastPlans = new LRUCache<string, Plan>({ max: 500 });

/** The runs of Sass in one compile, and where the overrides go in the current one. */
export class OverrideRuns {
  placement: Placement;
  /** The function by which a place reports that Sass has evaluated it. */
  readonly functions: Config['functions'] = {
    [`${MARK_FUNCTION}($number, $value)`]: ([number, value]) => {
      this.placement.heard.set((number as Sass.SassNumber).value, (value?.realNull as Sass.SassString | null)?.text);
      return null;
    },
  };
  readonly #values: DesignValues;
  readonly #context: TransformContext;

  constructor(values: DesignValues, context: TransformContext) {
    this.#values = values;
    this.#context = context;
    this.placement = new Placement(values, NO_PLAN);
  }

  /** The edits of one source in the current run. */
  async editsOf(source: Source): Promise<SourceEdits | undefined> {
    const file = fileOfSource(this.#context.roots, source.id);
    return this.placement.concerns(file) ? editsIn(this.placement, file, source) : undefined;
  }

  /** Runs Sass until the overrides are where they belong. With `known` pins, their footprints are not looked at. */
  async settle<Result extends SassResult>(
    runSass: RunSass<Result>,
    known: Pins | undefined,
  ): Promise<{ result: Result; findings: DesignFindings }> {
    const { job, config } = this.#context;
    let runs = 0;
    const run = (): Promise<Result> => runSass({ isRepeat: runs++ > 0 });
    const tryPins = (pins: Pins): Promise<Placed<Result> | undefined> =>
      this.#place(run, pins).catch((error) => {
        if (!isCompileError(error) || error.code === 'ENGINE_LOST' || isRunaway(error)) throw error;
        return undefined;
      });

    // An override starts at the token that it has followed before. If that is gone, it goes by its anchor again.
    const recorded = known ? {} : heirsIn(this.#values, job.source);
    const inherited = Object.keys(recorded).length > 0 ? await tryPins(recorded) : undefined;
    const heirs = filterValues(recorded, (_, id) => own(inherited?.places, id));
    const first = inherited && isDeepStrictEqual(heirs, recorded) ? inherited : await this.#place(run, known ?? heirs);

    const runsBefore = runs;
    const cssWith = async (pins: Pins): Promise<string | undefined> => (await tryPins(pins))?.result.css;
    const judged = { ...first, entry: job.source, css: first.result.css, placement: this.placement };
    const pins = known ?? { ...heirs, ...(await followFootprints(this.#values, judged, cssWith)) };
    // The run that counts must be the last one, because other transforms listen to it.
    const { result, loaded, places, ...last } = runs > runsBefore ? await this.#place(run, pins) : first;
    // The first run knows best why an override has no place at all.
    const unapplied = last.unapplied.map((one) => first.unapplied.find(({ field }) => field === one.field) ?? one);
    const presets = unappliedPresets(config.variables, loaded, config.customScss ?? '');
    const followed = Object.keys(pins).filter((id) => own(places, id));
    return { result, findings: { places, followed, unapplied: [...unapplied, ...presets] } };
  }

  /** Calls `run` until the overrides stay where they are, and returns the last result with its review. */
  async #place<Result extends SassResult>(run: () => Promise<Result>, pins: Pins): Promise<Placed<Result>> {
    const { roots, job } = this.#context;
    const key = JSON.stringify([roots.absolute(job.source), Object.keys(this.#values.overrides), pins]);
    const exists = (file: string): boolean => sourcesOfFile(roots, file).some((one) => this.#context.exists(one));

    let plan = lastPlans.get(key) ?? NO_PLAN;
    for (let runs = 1; ; runs++) {
      this.placement = new Placement(this.#values, plan, pins);
      let result: Result;
      try {
        result = await run();
      } catch (error) {
        // A remembered plan may be the cause, so such a failure is tried once more without it.
        if (!isCompileError(error) || isRunaway(error) || runs > 1 || !lastPlans.delete(key)) throw error;
        plan = NO_PLAN;
        continue;
      }
      const loaded = await this.#loadedBy(result);
      const reviewed = review(this.placement, { entry: job.source, css: result.css, loaded, exists });
      if (runs <= MAX_RUNS && !isDeepStrictEqual(reviewed.plan, plan)) {
        plan = reviewed.plan;
        continue;
      }
      if (isDeepStrictEqual(plan, NO_PLAN)) lastPlans.delete(key);
      else lastPlans.set(key, plan);
      return { ...reviewed, result, loaded };
    }
  }

  /** The run's sources. The long ones that the review will look into are parsed ahead, off the event loop. */
  async #loadedBy({ sources: { originals } }: SassResult): Promise<Loaded[]> {
    const names = [
      ...this.placement.overrides.map(({ name }) => name.split('.')[0]),
      ...Object.keys(this.#values.variables).map((name) => `$${name}`),
    ];
    for (const { text, syntax } of originals) {
      if (names.slice(0, 50).some((name) => text.includes(`${name}:`))) await placesQuery.prepare(text, syntax);
    }
    return originals.map(({ id, text, syntax }) => ({ file: fileOfSource(this.#context.roots, id), text, syntax }));
  }
}
