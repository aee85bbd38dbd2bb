import type { Inputs } from '../load/inputs.ts';
import type { DependencyTracker } from '../load/tracker.ts';

/** The two ways to a result. A kept result whose `inputs` are null is never used again. */
export interface Ways<Kept, Result> {
  /** Earlier results, in the order in which they are tried. */
  readonly kept: readonly (Kept | undefined)[];
  /** Turns a fresh one into the result, or declines, as when its files are gone. */
  reuse(fresh: Kept): Result | undefined | Promise<Result | undefined>;
  compile(): Promise<Result>;
}

/** "Is it fresh? Else compile", for pairs, builds, components and stylesheets on request alike. */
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
