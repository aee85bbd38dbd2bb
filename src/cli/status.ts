import { EXIT } from './exit.ts';
import { hostBuildAmong, invocationOf, type ThemeFlags, withTheme } from './open.ts';
import { isUpToDate, NO_PAIRS, printDesignWarnings, printPairs } from './report.ts';

/** `theme-scss status` */
export async function status(flags: ThemeFlags & { json?: boolean }): Promise<void> {
  const invocation = await invocationOf(flags);
  const { pairs, hostBuild } = await withTheme(invocation, async (theme) => {
    const pairs = await theme.status();
    return { pairs, hostBuild: hostBuildAmong(pairs, invocation, theme.snapshot) };
  });
  if (flags.json) console.log(JSON.stringify(pairs, null, 2));
  else printPairs(pairs, ({ state }) => state);
  printDesignWarnings(pairs);
  if (hostBuild) console.error(`warning: ${hostBuild.message}`);
  if (pairs.length === 0) console.error(NO_PAIRS);
  process.exitCode = pairs.length > 0 && pairs.every(isUpToDate) ? EXIT.ok : EXIT.failed;
}
