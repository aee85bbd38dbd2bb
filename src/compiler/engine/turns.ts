import { type Demand, treatmentOf } from '../config/job.ts';

/** A run of Sass that waits for its turn, or has it. */
interface Turn {
  readonly owner: object;
  readonly isBackground: boolean;
  readonly begin: () => void;
  readonly refuse: (reason: unknown) => void;
}

/** If no run has begun or ended for this long, those that are running may be endless loops. */
const STALL_MS = 2000;

/**
 * Decides which run of Sass begins next. Background runs wait behind the others, and always leave one slot free for
 * them. Otherwise the owners take turns, so that one with many runs does not hold up the rest.
 */
export class Turns {
  readonly #size: number;
  readonly #waiting = new Set<Turn>();
  readonly #running = new Set<Turn>();
  /** When each owner last had a turn, as a value of `#count`. */
  readonly #served = new WeakMap<object, number>();
  #count = 0;
  /** One run beyond the size, which may begin when the running ones seem to be stuck. */
  #extra: Turn | undefined;
  #stall: NodeJS.Timeout | undefined;

  constructor(size: number) {
    this.#size = size;
  }

  /** Runs `work` in its turn. Rejects without running it if the demand's signal aborts first. */
  async take<T>(owner: object, demand: Demand, work: () => Promise<T>): Promise<T> {
    const { signal } = demand;
    signal?.throwIfAborted();
    let turn!: Turn;
    const begun = new Promise<void>((begin, refuse) => {
      turn = { owner, isBackground: treatmentOf(demand).isBackground, begin, refuse };
    });
    const leave = (): void => this.#refuse(turn, signal?.reason);
    // Many runs may share a signal, and Node warns of its eleventh listener.
    const own = signal && AbortSignal.any([signal]);
    own?.addEventListener('abort', leave);
    this.#waiting.add(turn);
    this.#advance();
    try {
      await begun;
      return await work();
    } finally {
      own?.removeEventListener('abort', leave);
      if (this.#extra === turn) this.#extra = undefined;
      if (this.#running.delete(turn)) this.#resetStall();
      this.#advance();
    }
  }

  /** Rejects the runs of `owner` that have not begun. */
  dismiss(owner: object, reason: Error): void {
    for (const turn of this.#waiting) if (turn.owner === owner) this.#refuse(turn, reason);
  }

  #refuse(turn: Turn, reason: unknown): void {
    if (this.#waiting.delete(turn)) turn.refuse(reason);
  }

  #advance(): void {
    while (this.#running.size < this.#size) {
      const inBackground = [...this.#running].filter(({ isBackground }) => isBackground).length;
      const turn = this.#next(({ isBackground }) => !isBackground || inBackground < this.#size - 1);
      if (!turn) break;
      this.#running.add(turn);
      this.#resetStall();
    }
    if (this.#waiting.size === 0) this.#resetStall();
    else this.#stall ??= setTimeout(() => this.#admitExtra(), STALL_MS).unref();
  }

  /** Begins one run of an owner that has none, so that it need not wait until another's endless loops have timed out. */
  #admitExtra(): void {
    this.#stall = undefined;
    this.#extra ??= this.#next(({ owner }) => ![...this.#running].some((turn) => turn.owner === owner));
  }

  #resetStall(): void {
    clearTimeout(this.#stall);
    this.#stall = undefined;
  }

  /** Begins the waiting run that has the best claim among those that are allowed. */
  #next(isAllowed: (turn: Turn) => boolean): Turn | undefined {
    const servedAt = ({ owner }: Turn): number => this.#served.get(owner) ?? 0;
    const [turn] = [...this.#waiting]
      .filter(isAllowed)
      .sort((a, b) => Number(a.isBackground) - Number(b.isBackground) || servedAt(a) - servedAt(b));
    if (!turn) return undefined;
    this.#waiting.delete(turn);
    this.#served.set(turn.owner, ++this.#count);
    turn.begin();
    return turn;
  }
}
