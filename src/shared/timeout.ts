/**
 * The result of `work`. If it takes longer than `limitMs`, the result is undefined, or whatever `onTimeout` returns or
 * throws. The work goes on either way.
 */
export async function withTimeout<T, Late = undefined>(
  limitMs: number,
  work: T | Promise<T>,
  onTimeout?: () => Late,
): Promise<T | Late> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => {
    timer = setTimeout(resolve, limitMs);
  }).then(() => onTimeout?.() as Late);
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
