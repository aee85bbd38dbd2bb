import './files/not-bundled.ts';
import { type PluginOptions, type ThemeScssConfig, themeOptionsIn } from './http/options.ts';
import type { ThemeScss } from './service.ts';
import { formatBriefly } from './shared/diagnostic.ts';
import { messageOf } from './shared/error.ts';
import { resolveOptions, type ThemeScssOptions } from './site/config/options.ts';
import { Theme } from './theme.ts';

export { themeScss as default } from './hosts/fastify/plugin.ts';
export { type ScssServerOptions, scssServer } from './hosts/fastify/scss-server.ts';
export type { Leftover, LookStatus, Upload } from './shared/types/design.ts';
export type { Activity } from './shared/types/history.ts';
export type { Build, Diagnostic, Pair, PairInput, PairResult, PairStatus } from './shared/types/index.ts';
export type { Settings } from './shared/types/settings.ts';
export type { Suggestion } from './shared/types/suggestion.ts';
export type { Token } from './shared/types/tokens.ts';
export type { PluginOptions, ThemeScss, ThemeScssConfig, ThemeScssOptions };

/** The service without a server. It compiles nothing until it is asked to, and ignores the options that are for hosts. */
export async function createThemeScss(options: PluginOptions<never, never> = {}): Promise<ThemeScss> {
  const theme = await Theme.open(resolveOptions(themeOptionsIn(options), process.env));
  theme.on('backgroundError', (error) => process.emitWarning(messageOf(error), 'ThemeScssWarning'));
  theme.on('warning', (warning) => process.emitWarning(formatBriefly(warning), 'ThemeScssWarning', warning.code));
  await theme.start('service');
  return theme;
}
