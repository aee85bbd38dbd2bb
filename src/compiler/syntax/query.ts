// The one cache of what has been read from the texts of stylesheets.
import { LRUCache } from 'lru-cache';
import type { Syntax } from 'sass-embedded';
import { runInWorker } from '../../shared/worker.ts';

/** A stylesheet's text, and how it is to be read. */
export interface SourceText {
  readonly text: string;
  readonly syntax: Syntax;
}

/** A text of this length takes a few milliseconds to parse. */
const LONG = 8000;

/** For each text, the answer of each query that has been asked about it. */
const cache = new LRUCache<string, Map<object, unknown>>({
  maxSize: 8_000_000,
  sizeCalculation: (_, key) => key.length,
});

/** A question about a stylesheet, which is answered once for each text. One query may build on another. */
export class Query<T extends object> {
  readonly #moduleUrl: string;
  readonly #read: (source: SourceText) => T;

  /** For `prepare`, the module at `moduleUrl` must export `read` under its own name, because a worker imports it. */
  constructor(moduleUrl: string, read: (source: SourceText) => T) {
    this.#moduleUrl = moduleUrl;
    this.#read = read;
  }

  /** The answer for `text`. Throws what `read` throws. */
  of(text: string, syntax: Syntax): T {
    const answers = answersFor(text, syntax);
    const answer = (answers.get(this) as T | undefined) ?? this.#read({ text, syntax });
    answers.set(this, answer);
    return answer;
  }

  /**
   * Reads a long text in a worker thread, so that `of` does not stall the host. An error is left for `of` to throw.
   * The answer must be plain data.
   */
  async prepare(text: string, syntax: Syntax): Promise<void> {
    if (text.length < LONG) return;
    const answers = answersFor(text, syntax);
    if (answers.get(this)) return;
    const reading = runInWorker<(source: SourceText) => T>(new URL(this.#moduleUrl), this.#read.name, { text, syntax });
    answers.set(this, await reading.catch(() => undefined));
  }
}

function answersFor(text: string, syntax: Syntax): Map<object, unknown> {
  const key = `${syntax} ${text}`;
  const answers = cache.get(key) ?? new Map<object, unknown>();
  cache.set(key, answers);
  return answers;
}
