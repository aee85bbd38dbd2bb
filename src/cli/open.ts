import { type Environment, variableFor } from '../theme/config/environment.ts';
import { resolveOptions, type ThemeScssOptions } from '../theme/config/options.ts';
import { Theme } from '../theme/theme.ts';
import { printWarning } from './report.ts';

/** The environment without the variables that match `flags`, because the command line takes precedence. */
export function environmentUnder(flags: object): Environment {
  const overridden = Object.keys(flags).map(variableFor);
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !overridden.includes(name)));
}

/** The theme that the environment names, or else the one in the working folder. */
export function openTheme(flags: ThemeScssOptions = {}): Promise<Theme> {
  return Theme.open(resolveOptions({ themeDir: '.', ...flags }, environmentUnder(flags)));
}

/** Runs one command's `work` on the theme, prints the warnings about the site that hold after it, and closes it. */
export async function withTheme<T>(flags: ThemeScssOptions, work: (theme: Theme) => Promise<T>): Promise<T> {
  const theme = await openTheme(flags);
  try {
    const result = await work(theme);
    for (const warning of await theme.warnings.current()) printWarning(warning);
    return result;
  } finally {
    await theme.close();
  }
}
