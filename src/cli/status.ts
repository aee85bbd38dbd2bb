import { EXIT } from './exit.ts';
import { withTheme } from './open.ts';
import { NO_PAIRS, printDesignWarnings, printPairs } from './report.ts';

/** `theme-scss status` */
export async function status(flags: { json?: boolean }): Promise<void> {
  const pairs = await withTheme({}, (theme) => theme.status());
  if (flags.json) console.log(JSON.stringify(pairs, null, 2));
  else printPairs(pairs, ({ state }) => state);
  printDesignWarnings(pairs);
  if (pairs.length === 0) console.error(NO_PAIRS);
  process.exitCode = pairs.every(({ state }) => state === 'fresh' || state === 'held') ? EXIT.ok : EXIT.failed;
}
