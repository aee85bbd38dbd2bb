import type { Inputs } from '../load/inputs.ts';
import type { DependencyTracker } from '../load/tracker.ts';

/** How to reuse an earlier result, and how to compile a new one. A result whose `inputs` are null is never reused. */
export interface Ways<Kept, Result> {
  /** Earlier results, in the order in which they are tried. */
  readonly kept: readonly (Kept | undefined)[];
  /** Turns a fresh earlier result into the result. Returns undefined to decline, as when its files are gone. */
  reuse(fresh: Kept): Result | undefined | Promise<Result | undefined>;
  compile(): Promise<Result>;
}

/** Reuses the first earlier result that is still fresh, or else compiles. Pairs, builds and components all use it. */
export async function reuseOrCompile<Kept extends { readonly inputs: Inputs | null }, Result>(
  tracker: DependencyTracker,
  settings: string,
  { kept, reuse, compile }: Ways<Kept, Result>,
): Promise<Result> {
  for (const one of kept) {
    const isFresh = one?.inputs?.settings === settings && (await tracker.confirms(one.inputs));
    const result = isFresh ? await reuse(one) : undefined;
    if (result !== undefined) return result;
  }
  return compile();
}
