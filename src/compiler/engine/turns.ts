/** A run of Sass that waits for its turn, or has it. */
interface Turn {
  readonly owner: object;
  readonly isPreview: boolean;
  readonly begin: () => void;
  readonly refuse: (reason: unknown) => void;
}

/** If no run has begun or ended for this long, those that are running may be endless loops. */
const STALL_MS = 2000;

/**
 * Decides which run of Sass begins next. Previews wait behind other runs, and always leave one place free for them.
 * Otherwise the owners take turns, so that one with many runs does not hold up the rest.
 */
export class Turns {
  readonly #size: number;
  readonly #waiting = new Set<Turn>();
  readonly #running = new Set<Turn>();
  /** The number of each owner's last turn. */
  readonly #served = new WeakMap<object, number>();
  #count = 0;
  /** The one run that has been let past a stall. It does not count towards the size. */
  #extra: Turn | undefined;
  #stall: NodeJS.Timeout | undefined;

  constructor(size: number) {
    this.#size = size;
  }

  /** Runs `work` in its turn. With a `signal` it is a preview, which is left out if that aborts before it begins. */
  async take<T>(owner: object, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    let turn!: Turn;
    const begun = new Promise<void>((begin, refuse) => {
      turn = { owner, isPreview: signal !== undefined, begin, refuse };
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
      const previews = [...this.#running].filter(({ isPreview }) => isPreview).length;
      const turn = this.#next(({ isPreview }) => !isPreview || previews < this.#size - 1);
      if (!turn) break;
      this.#running.add(turn);
      this.#resetStall();
    }
    if (this.#waiting.size === 0) this.#resetStall();
    else this.#stall ??= setTimeout(() => this.#passStall(), STALL_MS).unref();
  }

  /** An owner should not have to wait until the endless loops of another have timed out. */
  #passStall(): void {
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
      .sort((a, b) => Number(a.isPreview) - Number(b.isPreview) || servedAt(a) - servedAt(b));
    if (!turn) return undefined;
    this.#waiting.delete(turn);
    this.#served.set(turn.owner, ++this.#count);
    turn.begin();
    return turn;
  }
}
