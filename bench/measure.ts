/** One line of the report. */
export interface Row {
  readonly work: string;
  readonly ours: number;
  readonly unit: string;
  /** What `ours` is divided by. Without one, the limit applies to `ours` itself. */
  readonly baseline?: { readonly name: string; readonly value: number };
  /** `plus` is allowed on top of a ratio, in the row's unit. */
  readonly limit: { readonly atMost: number; readonly plus?: number } | { readonly atLeast: number };
}

/** One way to do the work. It returns its own figure, so that it can leave its preparation out. */
export type Contender = () => Promise<number>;

const WARM_UP_ROUNDS = 2;

/** The milliseconds that `work` takes. */
export async function time(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Each contender's better quartile. They take turns, so that a busy moment of the machine hits them all. A median
 * would not do: on a shared machine one core can be half as fast as the other, and it would tell who sat on which.
 */
export async function inTurns<Name extends string>(
  rounds: number,
  contenders: Record<Name, Contender>,
  better: 'lower' | 'higher' = 'lower',
): Promise<Record<Name, number>> {
  const all = Object.entries<Contender>(contenders).map(([name, run]) => ({ name, run, figures: [] as number[] }));
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const { run, figures } of round % 2 ? all : all.toReversed()) {
      const figure = await run();
      if (round >= 0) figures.push(figure);
    }
  }
  const sign = better === 'lower' ? 1 : -1;
  const quartiles = all.map(({ name, figures }) => [name, figures.sort((a, b) => sign * (a - b))[figures.length >> 2]]);
  return Object.fromEntries(quartiles) as Record<Name, number>;
}

/** `row` as a line of a Markdown table. */
export function format({ work, ours, unit, baseline, limit }: Row): string {
  const figure = (value: number): string => `${Number(value.toPrecision(3)).toLocaleString('en')} ${unit}`;
  const result = ours / (baseline?.value ?? 1);
  const plus = ('plus' in limit && limit.plus) || 0;
  const [sign, bound, met] =
    'atMost' in limit
      ? ['≤', limit.atMost, ours <= limit.atMost * (baseline?.value ?? 1) + plus]
      : ['≥', limit.atLeast, result >= limit.atLeast];
  const target = `${sign} ${bound}×${plus ? ` + ${plus} ${unit}` : ''}`;
  const cells = baseline
    ? [`${baseline.name}: ${figure(baseline.value)}`, `${Number(result.toPrecision(3))}×`, target]
    : ['', '', `${sign} ${bound} ${unit}`];
  return `| ${[work, figure(ours), ...cells].join(' | ')}${met ? '' : ', missed'} |`;
}
