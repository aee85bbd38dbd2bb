import { randomUUID } from 'node:crypto';
import { letVisitorsIn } from '../../shared/pace.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import type { PairResult } from '../../shared/types/index.ts';
import type { ThemeContext } from '../context.ts';
import type { FreshnessReport } from '../status/freshness.ts';
import { statusesOf } from '../status/status.ts';
import { type CheckResult, checkSite } from './check.ts';
import type { Outcome } from './publisher.ts';
import type { CheckOptions } from './update.ts';

/** What a check did to each pair, and how the pairs stood after it. */
interface Checked {
  readonly results: PairResult[];
  readonly report: FreshnessReport;
}

/** Runs the checks and restores of a site one at a time. Callers who ask for the same check share one. */
export class CheckQueue {
  readonly #theme: ThemeContext;
  readonly #queue = new CoalescingQueue<Checked | undefined>();

  constructor(theme: ThemeContext) {
    this.#theme = theme;
  }

  async check(options: CheckOptions): Promise<Checked> {
    const running = this.#queue.current(keyOf(options)) as Promise<Checked> | undefined;
    if (!running) return this.#enqueue(options);
    // Join the running check. It may have read a file before our caller's edit, so run another one after it.
    const [shared, after] = await Promise.all([running, this.#enqueue({ ...options, force: false })]);
    const results = after.results.map((result): PairResult => {
      const earlier = result.outcome === 'skipped' && shared.results.find(({ cssPath }) => cssPath === result.cssPath);
      return earlier ? { ...result, outcome: earlier.outcome, ...(earlier.repaired && { repaired: true }) } : result;
    });
    return { ...after, results };
  }

  /** Runs `publish`, which gives one pair another build without a check. Such a run is never shared. */
  async republish(cssPath: string, publish: () => Promise<Outcome>): Promise<PairResult> {
    const { results } = await this.#run(randomUUID(), cssPath, async () => {
      const outcomes = new Map([[cssPath, await publish()]]);
      return { ...(await this.#theme.inspect()), outcomes };
    });
    return results[0] as PairResult;
  }

  /** Runs `work` while no check does. */
  between(work: () => Promise<void>): Promise<unknown> {
    return this.#queue.next('between', () => work().then(() => undefined));
  }

  idle(): Promise<unknown> {
    return this.#queue.idle();
  }

  #enqueue(options: CheckOptions): Promise<Checked> {
    return this.#run(keyOf(options), options.only, () => checkSite(this.#theme, options));
  }

  #run(key: string, only: string | undefined, work: () => Promise<CheckResult>): Promise<Checked> {
    return this.#queue.next(key, async () => {
      const report = await work();
      const hadWork = report.outcomes.size > 0;
      if (hadWork) await letVisitorsIn();
      const results = this.#resultsOf(report).filter(({ cssPath }) => only === undefined || only === cssPath);
      if (hadWork) this.#theme.emit('checked', results);
      return { results, report };
    }) as Promise<Checked>;
  }

  #resultsOf(report: CheckResult): PairResult[] {
    return statusesOf(report, this.#theme.catalogOf(report.snapshot)).map((status) => {
      const outcome = report.outcomes.get(status.cssPath) ?? 'skipped';
      const repaired = outcome === 'unchanged' && report.damaged?.includes(status.cssPath);
      return { ...status, outcome, ...(repaired && { repaired }) };
    });
  }
}

/** Checks with the same key do the same work, so their callers can share one. */
export function keyOf({ force, only, variant, isPremature }: CheckOptions): string {
  return JSON.stringify([force, only, variant, isPremature !== undefined]);
}
