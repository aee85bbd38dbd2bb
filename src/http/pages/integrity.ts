import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { hashOf } from '../../shared/hash.ts';
import type { Link } from '../../site/links/catalog.ts';
import type { Theme } from '../../theme.ts';

const ALGORITHMS = ['sha512', 'sha384', 'sha256'];

/** Subresource Integrity values of the published CSS. Each is computed once, and only if a template uses it. */
export class Integrity {
  /** By content hash: one value for each algorithm, or none while the CSS is being loaded. */
  readonly #values = new LRUCache<string, readonly string[]>({ max: 200 });
  readonly #theme: Theme;
  readonly #onLoad: () => void;

  /** `onLoad` is called when a value arrives that was missing when it was asked for. */
  constructor(theme: Theme, onLoad: () => void) {
    this.#theme = theme;
    this.#onLoad = onLoad;
  }

  /** The value for `link`, by the strongest algorithm in the template's `written` value. Undefined until the CSS is loaded. */
  of({ cssPath, hash }: Link, written: string): string | undefined {
    if (hash === null) return undefined;
    const algorithm = ALGORITHMS.find((name) => written.includes(`${name}-`)) ?? 'sha384';
    const values = this.#values.get(hash) ?? this.#load(cssPath, hash);
    return values.find((value) => value.startsWith(algorithm));
  }

  #load(cssPath: string, hash: string): readonly string[] {
    try {
      const bytes = fs.readFileSync(path.join(this.#theme.options.outputDir, cssPath));
      if (hashOf(bytes) === hash) return this.#remember(hash, bytes);
    } catch {
      // The store has a copy.
    }
    // The file is not the published build, and a page must not wait for the store. Later pages get the value.
    this.#values.set(hash, []);
    this.#theme.store.content(hash).then(
      (stored) => {
        if (!stored) return;
        this.#remember(hash, stored);
        this.#onLoad();
      },
      () => this.#values.delete(hash),
    );
    return [];
  }

  #remember(hash: string, bytes: Buffer): readonly string[] {
    const values = ALGORITHMS.map((name) => `${name}-${createHash(name).update(bytes).digest('base64')}`);
    this.#values.set(hash, values);
    return values;
  }
}
