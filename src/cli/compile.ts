import fs from 'node:fs';
import type { PairInput } from '../shared/types/index.ts';
import { parsePair } from '../site/config/environment.ts';
import { EXIT } from './exit.ts';
import { invocationOf, refuseHarmfulCompile, type ThemeFlags, withTheme } from './open.ts';
import { NO_PAIRS, printResults } from './report.ts';

/** `theme-scss compile` */
export async function compile(
  words: readonly string[],
  flags: ThemeFlags & { force?: boolean; json?: boolean },
): Promise<void> {
  const folder = words.find(namesFolder);
  const pairs = words.filter((word) => word !== folder).map(parsePair) as PairInput[];
  const typed = pairs.length > 0 ? { pairs } : {};
  const invocation = await invocationOf({ ...flags, themeDir: folder ?? flags.themeDir }, typed);
  const results = await withTheme(invocation, (theme) => {
    refuseHarmfulCompile(invocation, theme, flags.force);
    return theme.compile({ force: flags.force }, 'manual');
  });
  if (flags.json) console.log(JSON.stringify(results, null, 2));
  else printResults(results);
  if (results.some(({ state }) => state === 'failed')) process.exitCode = EXIT.failed;
  if (results.length > 0) return;
  console.error(NO_PAIRS);
  process.exitCode = EXIT.usage;
}

/** Whether an argument is the theme's folder. A word with a colon, or a stylesheet's name, is meant as a pair. */
function namesFolder(word: string): boolean {
  return !/:|\.(s[ac]|c)ss$/i.test(word) || fs.statSync(word, { throwIfNoEntry: false })?.isDirectory() === true;
}
