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

/** What one function has found in stylesheets, by their texts. */
export class ParseCache<T extends object> {
  readonly #results = new LRUCache<string, T>({ maxSize: 8_000_000, sizeCalculation: (_, key) => key.length });
  readonly #module: URL;
  readonly #parse: (source: SourceText) => T;

  /** `module` must export `parse` under its own name. */
  constructor(module: URL, parse: (source: SourceText) => T) {
    this.#module = module;
    this.#parse = parse;
  }

  /** Throws if the text cannot be parsed. */
  get(text: string, syntax: Syntax): T {
    const key = `${syntax} ${text}`;
    const result = this.#results.get(key) ?? this.#parse({ text, syntax });
    this.#results.set(key, result);
    return result;
  }

  /** Parses a long text in a worker thread, so that `get` does not stall the host. An error is left for `get` to throw. */
  async prepare(text: string, syntax: Syntax): Promise<void> {
    const key = `${syntax} ${text}`;
    if (text.length < LONG || this.#results.has(key)) return;
    const parsing = runInWorker<(source: SourceText) => T>(this.#module, this.#parse.name, { text, syntax });
    this.#results.set(key, await parsing.catch(() => undefined));
  }
}
