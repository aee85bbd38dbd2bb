// Builds the looks after the site, one pair at a time and behind any other compile. It takes no lock, because it writes
// no file: the store refuses a build if another process has been first.
import { BuildRun } from '../../compiler/build/index.ts';
import { diagnose } from '../../shared/diagnostic.ts';
import { codeOf } from '../../shared/error.ts';
import { lookIdIn, withoutLook } from '../../shared/look-path.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import type { ThemeContext } from '../../site/context.ts';
import { type CheckOptions, update } from '../../site/publish/update.ts';
import type { Assessment, FreshnessReport } from '../../site/status/freshness.ts';
import { errorOf } from '../../site/status/status.ts';
import { stateOf } from './choice.ts';
import { type Variant, variantOf, variantsOf } from './variants.ts';

/** A caller who is in a hurry waits for this many looks. The rest are built behind it. */
const AWAITED_LOOKS = 3;
const URGENCY = ['active', 'scheduled', 'draft', 'ended'];

type BuiltTheme = Pick<ThemeContext, 'store' | 'compiles' | 'refresh' | 'inspect' | 'emit'>;

/** Keeps the builds of a theme's looks up to date. */
export class LookBuilder {
  readonly #theme: BuiltTheme;
  /** By the look's name. */
  readonly #queue = new CoalescingQueue<void>();
  /** Builds ahead of the queue, for callers who wait. */
  readonly #express = new CoalescingQueue<void>();

  constructor(theme: BuiltTheme) {
    this.#theme = theme;
  }

  /**
   * Builds the looks that `report` shows to be stale, those that visitors get first, and `wanted` before all.
   * Resolves after the first few, with the promise of the rest.
   */
  async update(report: FreshnessReport, options: CheckOptions, wanted?: string): Promise<{ rest: Promise<unknown> }> {
    const variants = variantsOf(report.snapshot);
    await this.#dropUnused(report, variants);
    const stale: Variant[] = [];
    for (const variant of variants) if ((await dueIn(report, variant, options)).length > 0) stale.push(variant);
    const urgency = ({ name, look }: Variant): number => (name === wanted ? -1 : URGENCY.indexOf(stateOf(look)));
    const names = stale.sort((a, b) => urgency(a) - urgency(b)).map(({ name }) => name);
    const enqueue = (queue: CoalescingQueue<void>, name: string): Promise<void> =>
      queue.next(`${options.force} ${name}`, () => this.#build(name, options));
    await Promise.all(names.slice(0, AWAITED_LOOKS).map((name) => enqueue(this.#express, name)));
    return { rest: Promise.all(names.slice(AWAITED_LOOKS).map((name) => enqueue(this.#queue, name))) };
  }

  async idle(): Promise<void> {
    await Promise.all([this.#express.idle(), this.#queue.idle()]);
  }

  /** It never rejects: the site's own check has succeeded, whatever becomes of a look. */
  async #build(name: string, options: CheckOptions): Promise<void> {
    const theme = this.#theme;
    try {
      const report = await theme.inspect();
      const { snapshot, freshness } = report;
      const variant = variantOf(snapshot, name);
      const context = {
        ...options,
        theme,
        snapshot,
        freshness,
        run: new BuildRun({ ...snapshot.config, plugins: [] }, snapshot.outputDir),
      };
      const failed: string[] = [];
      for (const assessment of variant ? await dueIn(report, variant, options) : []) {
        const { record } = assessment;
        if ((await update(context, assessment)) === 'failed' && !errorOf(record.site ?? record))
          failed.push(record.pair.cssPath);
      }
      const twin = variantOf(await theme.refresh(), name)?.records.find(({ pair }) => failed.includes(pair.cssPath));
      const error = twin && errorOf(twin);
      if (error)
        theme.emit('warning', diagnose('LOOK_FAILED', { name, path: twin.site.pair.cssPath, cause: error.message }));
    } catch (error) {
      if (codeOf(error) !== 'CLOSED') theme.emit('backgroundError', error);
    }
  }

  /** Drops the builds of deleted looks, and of pairs that a look no longer has. */
  async #dropUnused({ snapshot }: FreshnessReport, variants: readonly Variant[]): Promise<void> {
    const { outputs } = snapshot.stored;
    const used = new Set(variants.flatMap(({ records }) => records.map(({ pair }) => pair.cssPath)));
    const ids = new Set(variants.map(({ look }) => look.id));
    // Another process, such as the site beside a command, may have pairs that this one does not.
    const isOthers = (cssPath: string): boolean =>
      outputs.has(cssPath) && !snapshot.records.some(({ pair }) => pair.cssPath === cssPath);
    const unused = [...outputs.keys()].filter((cssPath) => {
      const id = lookIdIn(cssPath);
      return id && !used.has(cssPath) && !(ids.has(id) && isOthers(withoutLook(cssPath)));
    });
    if (unused.length > 0) await this.#theme.store.drop(unused).then(() => this.#theme.refresh());
  }
}

async function dueIn(
  { assessments, freshness }: FreshnessReport,
  { records }: Variant,
  { force, only }: CheckOptions,
): Promise<Assessment[]> {
  const due: Assessment[] = [];
  for (const twin of records) {
    const site = assessments.find(({ record }) => record === twin.site) as Assessment;
    // A server that a deploy has not reached yet must leave the looks to the others, as it does the site.
    const isBehind = site.work !== 'compile' && site.changes.some(({ kind }) => kind !== 'output');
    if (isBehind || (only !== undefined && only !== twin.site.pair.cssPath)) continue;
    const assessment = await freshness.assessTwin(twin, site);
    if (force || assessment.work !== 'none') due.push(assessment);
  }
  return due;
}
