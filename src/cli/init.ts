import fs from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { Pool } from '../compiler/engine/index.ts';
import type { Progress, SuggestedPair, Suggestion } from '../shared/types/suggestion.ts';
import { lastKnownSnapshot } from '../theme/config/last-known.ts';
import { resolveOptions } from '../theme/config/options.ts';
import { suggest } from '../theme/detect/suggest.ts';
import { printResults } from './compile.ts';
import { EXIT } from './exit.ts';
import { environmentUnder, withTheme } from './open.ts';
import { printWarning } from './report.ts';

/** `theme-scss init` */
export async function init(themeDir: string | undefined, flags: { yes?: boolean; json?: boolean }): Promise<void> {
  const given = themeDir === undefined ? {} : { themeDir };
  const options = resolveOptions({ themeDir: '.', ...given }, environmentUnder(given));
  // Opening a store creates it, and a proposal alone must leave nothing behind.
  const hasStore = options.databaseUrl !== undefined || fs.existsSync(options.dataDir);
  const snapshot = await (hasStore ? withTheme(given, async (theme) => theme.snapshot) : lastKnownSnapshot(options));
  const pool = new Pool();
  const suggestion = await suggest(pool, snapshot, options.locked, { onProgress: showProgress }).finally(() =>
    pool.close(),
  );
  if (flags.json) return console.log(JSON.stringify(suggestion, null, 2));

  printSuggestion(suggestion);
  const pairs = suggestion.pairs.filter(({ recommended }) => recommended);
  if (snapshot.records.length > 0) {
    console.log('\nThis site has pairs already, so nothing was changed. Add more on the admin page.');
  } else if (pairs.length === 0) {
    console.error(
      'No main stylesheet that compiles was found. Mend what is named above, or create scss/main.scss, and run this again.',
    );
    process.exitCode = EXIT.failed;
  } else if (flags.yes || (await confirm())) {
    const chosen: SuggestedPair[] = [];
    for (const pair of pairs) chosen.push(pair.guess && !flags.yes ? await askForTarget(pair) : pair);
    const results = await withTheme(given, (theme) => theme.setUp({ pairs: chosen, settings: suggestion.settings }));
    console.log();
    printResults(results);
    if (results.some(({ state }) => state === 'failed')) process.exitCode = EXIT.failed;
    else
      console.log(
        `\nDone. Register the plugin with themeDir: ${JSON.stringify(themeDir ?? '.')}, or run: npx theme-scss serve ${themeDir ?? '.'}`,
      );
  } else console.log('\nNothing was changed. To store and compile this, run the command again with --yes.');
}

function showProgress({ done, total }: Progress): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${done < total ? `Trying stylesheet ${done + 1} of ${total}…` : ''}`);
}

function printSuggestion({ pairs, settings, problems }: Suggestion): void {
  const [recommended, others] = [pairs.filter((pair) => pair.recommended), pairs.filter((pair) => !pair.recommended)];
  const replaced = recommended.filter(({ replaces }) => replaces).map(({ cssPath }) => `  ${cssPath}`);
  const sections: [string, string[]][] = [
    ['Recommended:', recommended.map(describe)],
    ['Also found, to add on the admin page:', others.map(describe)],
    ['Settings:', Object.entries(settings).map(([name, value]) => `  ${name}: ${[value].flat().join(', ')}`)],
    ['These files will be replaced. They stay in the history, from where you can restore them:', replaced],
  ];
  const text = sections
    .flatMap(([title, lines]) => (lines.length > 0 ? [title, ...lines].join('\n') : []))
    .join('\n\n');
  if (text) console.log(text);
  for (const problem of problems) printWarning(problem);
}

function describe({ scssPath, cssPath, context, media, direction, reason }: SuggestedPair): string {
  const place = context === 'none' ? 'not linked' : context === 'admin' ? 'admin pages' : (media ?? 'every page');
  return `  ${scssPath} → ${cssPath}  (${place}${direction ? ', right to left' : ''})\n    ${reason}`;
}

async function confirm(): Promise<boolean> {
  return /^(y(es)?)?$/i.test((await ask('\nStore and compile the recommended set? [Y/n] ')) ?? 'no');
}

async function askForTarget(pair: SuggestedPair): Promise<SuggestedPair> {
  return {
    ...pair,
    cssPath: (await ask(`Where does the CSS of ${pair.scssPath} go? [${pair.cssPath}] `)) || pair.cssPath,
  };
}

/** The answer to `question`. Undefined without a terminal, and after Ctrl+C or Ctrl+D. */
async function ask(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) return undefined;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const ended = new Promise<undefined>((resolve) => terminal.once('close', () => resolve(undefined)));
  const answer = await Promise.race([terminal.question(question).catch(() => undefined), ended]);
  terminal.close();
  return answer?.trim();
}
