import { letVisitorsIn } from '../../shared/pace.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import type { PairResult } from '../../shared/types/index.ts';
import type { ThemeContext } from '../context.ts';
import { statusesOf } from '../status/status.ts';
import { type CheckedTheme, type CheckResult, checkSite } from './check.ts';
import type { Outcome } from './publisher.ts';
import type { CheckOptions } from './update.ts';

type QueuedTheme = CheckedTheme & Pick<ThemeContext, 'catalogOf' | 'emit'>;

/** Runs a theme's checks and restores one at a time. Callers who ask for the same share one. */
export class CheckQueue {
  /** How the pairs stood after the last check. */
  lastReport: CheckResult | undefined;
  readonly #theme: QueuedTheme;
  readonly #queue = new CoalescingQueue<PairResult[]>();

  constructor(theme: QueuedTheme) {
    this.#theme = theme;
  }

  async check(options: CheckOptions): Promise<PairResult[]> {
    const running = this.#queue.current(keyOf(options));
    if (!running) return this.#enqueue(options);
    // Join the running check. It may have read a file before our caller's edit, so run another one after it.
    const [shared, after] = await Promise.all([running, this.#enqueue({ ...options, force: false })]);
    const outcomes = new Map(
      shared.map(({ cssPath, outcome, repaired }) => [cssPath, { outcome, ...(repaired && { repaired }) }]),
    );
    return after.map((result) =>
      result.outcome === 'skipped' ? { ...result, ...outcomes.get(result.cssPath) } : result,
    );
  }

  /** Runs `publish`, which gives one pair another build outside a check. Callers with the same `key` share one run. */
  async republish(key: string, cssPath: string, publish: () => Promise<Outcome>): Promise<PairResult> {
    const [result] = await this.#run(`${key} ${cssPath}`, cssPath, async () => {
      const outcomes = new Map([[cssPath, await publish()]]);
      return { ...(await this.#theme.inspect()), outcomes };
    });
    return result as PairResult;
  }

  /** Runs `work` while no check does. */
  between(work: () => Promise<void>): Promise<unknown> {
    return this.#queue.next('between', () => work().then(() => []));
  }

  idle(): Promise<unknown> {
    return this.#queue.idle();
  }

  #enqueue(options: CheckOptions): Promise<PairResult[]> {
    return this.#run(keyOf(options), options.only, () => checkSite(this.#theme, options));
  }

  #run(key: string, only: string | undefined, work: () => Promise<CheckResult>): Promise<PairResult[]> {
    return this.#queue.next(key, async () => {
      const report = await work();
      this.lastReport = report;
      if (report.outcomes.size > 0) await letVisitorsIn();
      const results = statusesOf(report, this.#theme.catalogOf(report.snapshot))
        .filter(({ cssPath }) => (only ?? cssPath) === cssPath)
        .map((status) => {
          const outcome = report.outcomes.get(status.cssPath) ?? 'skipped';
          const repaired = outcome === 'unchanged' && report.damaged?.includes(status.cssPath);
          return { ...status, outcome, ...(repaired && { repaired }) };
        });
      if (report.outcomes.size > 0) this.#theme.emit('checked', results);
      return results;
    });
  }
}

function keyOf({ force, only, isPremature }: CheckOptions): string {
  return `${force} ${isPremature !== undefined} ${only}`;
}
