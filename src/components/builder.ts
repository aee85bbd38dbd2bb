import type { CompileError } from '../compiler/compile-error.ts';
import { type Inputs, Survey } from '../compiler/inputs.ts';
import { Pool } from '../compiler/pool.ts';
import { outOfDate } from '../compiler/write.ts';
import { Runs } from '../runs.ts';
import { buildComponent, hashOfSettings } from './build.ts';
import { type Cache, recordFile } from './cache.ts';
import type { Settings } from './options.ts';

/** What a check of one component came to. `isNews` is false for an error that the check before it had too. */
export type Outcome =
  | { readonly error?: undefined; readonly skipped: boolean }
  | { readonly error: CompileError; readonly isNews: boolean };

interface Slot {
  readonly runs: Runs<Outcome>;
  failure?: { readonly error: CompileError; readonly inputs: Inputs | null } | undefined;
}

/** Keeps the builds in a cache fresh. A failure leaves the last good one. */
export class Builder {
  readonly #settings: Settings;
  readonly #cache: Cache;
  readonly #pool = new Pool();
  readonly #slots = new Map<string, Slot>();

  constructor(settings: Settings, cache: Cache) {
    this.#settings = settings;
    this.#cache = cache;
  }

  /** Builds the component `name` if it is stale. Callers who ask at once share one check. */
  check(name: string): Promise<Outcome> {
    const slot = this.#slots.get(name) ?? { runs: new Runs<Outcome>() };
    this.#slots.set(name, slot);
    return slot.runs.next(name, () => this.#renew(name, slot));
  }

  async close(): Promise<void> {
    await this.#pool.close();
    await Promise.all([...this.#slots.values()].map(({ runs }) => runs.idle()));
  }

  async #renew(name: string, slot: Slot): Promise<Outcome> {
    const survey = new Survey(this.#settings.config);
    const holds = async (inputs: Inputs): Promise<boolean> =>
      inputs.settings === hashOfSettings(this.#settings, survey) && (await survey.differences(inputs)).length === 0;
    const { failure } = slot;
    if (failure?.inputs && (await holds(failure.inputs))) return { error: failure.error, isNews: false };

    slot.failure = undefined;
    const last = this.#cache.builds.get(name);
    const files = last ? [...last.files, recordFile(name, last)] : [];
    const intact = outOfDate(survey.disk, this.#settings.outputDir, files).length === 0;
    if (last && intact && (await holds(last.inputs))) return { skipped: true };

    slot.failure = await this.#build(name);
    if (!slot.failure) return { skipped: false };
    return { error: slot.failure.error, isNews: JSON.stringify(slot.failure.error) !== JSON.stringify(failure?.error) };
  }

  async #build(name: string): Promise<Slot['failure']> {
    const attempt = await buildComponent(this.#pool, this.#settings, name);
    if ('error' in attempt) return attempt;
    return this.#cache.save(name, attempt.build, attempt.files).then(
      () => undefined,
      (error: CompileError) => ({ error, inputs: null }),
    );
  }
}
