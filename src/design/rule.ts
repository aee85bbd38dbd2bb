import type { Config } from '../compiler/config/index.ts';

/** A rule that the design adds after Sass has run. A declaration without a value is left out. */
export interface Rule {
  readonly selectors: readonly string[];
  readonly declarations: Readonly<Record<string, string | undefined>>;
}

/** `rule` as Sass would write it at the end of a stylesheet. */
export function printRule({ selectors, declarations }: Rule, style: Config['outputStyle']): string {
  const entries = Object.entries(declarations).filter(([, value]) => value);
  return style === 'compressed'
    ? `${selectors.join(',')}{${entries.map((one) => one.join(':')).join(';')}}`
    : `\n\n${selectors.join(',\n')} {\n${entries.map((one) => `  ${one.join(': ')};\n`).join('')}}`;
}
