import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 2;

/** Lets the host answer the visitors who are waiting. Call it between steps that take long on a large stylesheet. */
export async function letVisitorsIn(): Promise<void> {
  // Yield twice: after an I/O callback, the first turn comes before the event loop has polled its sockets again.
  await setImmediate();
  await setImmediate();
}

/** Calls `visit` for each item, and lets the host answer its visitors every few milliseconds. */
export async function forEachPaced<T>(items: Iterable<T>, visit: (item: T) => unknown): Promise<void> {
  let until = performance.now() + SLICE_MS;
  for (const item of items) {
    const visited = visit(item);
    // An `await` for each item would cost more than many a visit does.
    if (visited instanceof Promise) await visited;
    if (performance.now() < until) continue;
    await letVisitorsIn();
    until = performance.now() + SLICE_MS;
  }
}

/** The items that pass `test`, found at the pace of `forEachPaced`. */
export async function filterPaced<T>(items: Iterable<T>, test: (item: T) => boolean): Promise<T[]> {
  const passing: T[] = [];
  await forEachPaced(items, (item) => test(item) && passing.push(item));
  return passing;
}
