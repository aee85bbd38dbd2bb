import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 5;

/** Calls `visit` for each item, and lets the host answer its visitors every few milliseconds. */
export async function forEachPaced<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
  let until = performance.now() + SLICE_MS;
  for (const item of items) {
    visit(item);
    if (performance.now() < until) continue;
    await setImmediate();
    until = performance.now() + SLICE_MS;
  }
}
