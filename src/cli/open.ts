// How a command finds its options and its theme.
import { type ThemeScssConfig, themeOptionsIn } from '../http/options.ts';
import { ThemeScssError } from '../shared/error.ts';
import type { Pair } from '../shared/types/index.ts';
import { type Environment, variableFor } from '../site/config/environment.ts';
import { holdsSources, lastKnownSnapshot, lastUsedFolders } from '../site/config/last-known.ts';
import { type ResolvedOptions, resolveOptions } from '../site/config/options.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { Theme } from '../theme.ts';
import { loadConfig } from './config/load.ts';
import { printWarning } from './report.ts';

/** The flags of every command that works on a theme. */
export interface ThemeFlags {
  readonly config?: string | undefined;
  readonly themeDir?: string | undefined;
}

/** The options of one run of a command. */
export interface Invocation {
  /** The config file's options, with those from the command line laid over them. */
  readonly options: ThemeScssConfig;
  /** The environment without the variables that the command line overrides. */
  readonly environment: Environment;
  readonly hasConfigFile: boolean;
  /** Set if no theme was named or remembered, and the working folder lacks the pairs' sources. */
  readonly isThemeGuessed: boolean;
}

/** Gathers a command's options. `typed` are those that its other arguments set. */
export async function invocationOf({ config, themeDir }: ThemeFlags, typed: ThemeScssConfig = {}): Promise<Invocation> {
  const fromFile = await loadConfig(config);
  const flags = { ...typed, ...(themeDir !== undefined && { themeDir }) };
  const overridden = Object.keys(flags).map(variableFor);
  const environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !overridden.includes(name)));
  const given = { ...fromFile, ...flags };
  const options = { themeDir: '.', ...given };
  const invocation = { options, environment, hasConfigFile: fromFile !== undefined, isThemeGuessed: false };
  if (given.themeDir !== undefined || environment[variableFor('themeDir')]?.trim()) return invocation;

  // No theme is named. It is the working folder if the sources are there, and else the one last used with this `dataDir`.
  const here = await lastKnownSnapshot(resolveInvocation(invocation));
  if (hasSources(here)) return invocation;
  const remembered = here.targets.length > 0 && (await lastUsedFolders(here.dataDir));
  return remembered ? { ...invocation, options: { ...remembered, ...given } } : { ...invocation, isThemeGuessed: true };
}

export function pairsOf({ targets }: Snapshot): Pair[] {
  return targets.map(({ pair }) => pair);
}

function hasSources(snapshot: Snapshot): boolean {
  return holdsSources(snapshot.config, pairsOf(snapshot));
}

/** The checked options of the theme. */
export function resolveInvocation({ options, environment }: Invocation): ResolvedOptions {
  return resolveOptions(themeOptionsIn(options), environment);
}

/** Runs one command's `work` on the theme, prints the warnings about the site that hold after it, and closes it. */
export async function withTheme<T>(invocation: Invocation, work: (theme: Theme) => Promise<T>): Promise<T> {
  const theme = await Theme.open(resolveInvocation(invocation));
  try {
    const result = await work(theme);
    for (const warning of await theme.warnings.current()) printWarning(warning);
    return result;
  } finally {
    await theme.close();
  }
}

/** Opens the theme for a command that keeps running and compiles. */
export async function openToCompile(invocation: Invocation, force = false): Promise<Theme> {
  const theme = await Theme.open(resolveInvocation(invocation));
  try {
    refuseHarmfulCompile(invocation, theme, force);
    return theme;
  } catch (error) {
    await theme.close();
    throw error;
  }
}

/** Throws if compiling would put the site's CSS into a folder that is not its theme, or lose what a host's code adds. */
export function refuseHarmfulCompile(invocation: Invocation, { snapshot }: Theme, force = false): void {
  const wasBuilt = snapshot.targets.some(({ output }) => output.build);
  if (invocation.isThemeGuessed && wasBuilt && !hasSources(snapshot)) throw new ThemeScssError('THEME_ELSEWHERE');
  const refusal = force ? undefined : hostBuildAmong(pairsOf(snapshot), invocation, snapshot);
  if (refusal) throw refusal;
}

/** The error for the first of `pairs` that a host has built with plugins or functions. Only a config file can give us those. */
export function hostBuildAmong(
  pairs: readonly Pick<Pair, 'cssPath'>[],
  { hasConfigFile }: Invocation,
  { stored, extensions }: Snapshot,
): ThemeScssError | undefined {
  for (const { cssPath } of hasConfigFile ? [] : pairs) {
    const lacking = stored.outputs.get(cssPath)?.extensions?.filter((name) => !extensions.includes(name)) ?? [];
    if (lacking.length > 0) return new ThemeScssError('BUILT_BY_HOST', { path: cssPath, options: lacking.join(', ') });
  }
  return undefined;
}
