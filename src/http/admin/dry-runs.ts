import type { Prepared } from '../../journal/editor.ts';
import { hashOf } from '../../shared/hash.ts';
import type { Progress } from '../../shared/types/suggestion.ts';

/** Follows the dry runs of one theme. */
export class DryRuns {
  readonly #running = new Set<{ progress: Progress }>();
  #latestChange: string | undefined;

  /** How far all that are under way have come, in looks. */
  get progress(): Progress {
    const sum = (part: keyof Progress): number => [...this.#running].reduce((all, run) => all + run.progress[part], 0);
    return { done: sum('done'), total: sum('total') };
  }

  /** Runs `work`, which compiles `change`. */
  async run<Result>(change: Prepared, work: (onProgress: (now: Progress) => void) => Promise<Result>): Promise<Result> {
    const run = { progress: { done: 0, total: 0 } };
    this.#running.add(run);
    const result = await work((now) => (run.progress = now)).finally(() => this.#running.delete(run));
    this.#latestChange = hashOf(JSON.stringify(change.items));
    return result;
  }

  /** Whether the latest dry run was of this change, so that its compiles are still cached. */
  hasCompiled(change: Prepared): boolean {
    return this.#latestChange === hashOf(JSON.stringify(change.items));
  }
}
