import fs from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { Pool } from '../compiler/engine/index.ts';
import type { PairInput, PairResult } from '../shared/types/index.ts';
import type { Settings } from '../shared/types/settings.ts';
import type { Progress, SuggestedPair, Suggestion } from '../shared/types/suggestion.ts';
import { lastKnownSnapshot } from '../site/config/last-known.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { isCmsTheme, printProxyCommand, withSafeDataDir } from './cms.ts';
import { newConfigFile, writeConfig } from './config/write.ts';
import { EXIT } from './exit.ts';
import {
  hostBuildAmong,
  type Invocation,
  invocationOf,
  resolveInvocation,
  type ThemeFlags,
  withTheme,
} from './open.ts';
import { printResults, printWarning } from './report.ts';

interface InitFlags extends ThemeFlags {
  readonly yes?: boolean;
  readonly json?: boolean;
  readonly writeConfig?: boolean;
}

/** `theme-scss init` */
export async function init(flags: InitFlags): Promise<void> {
  const file = flags.writeConfig && !flags.json ? newConfigFile(flags.config) : undefined;
  // With --write-config, --config names the file that is still to be written.
  const invocation = withSafeDataDir(await invocationOf(file ? { themeDir: flags.themeDir } : flags));
  await setUp(invocation, flags, file);
  if (!flags.json) printProxyCommand(invocation, flags.config);
}

/** Proposes pairs, and stores them or writes them to `file`. */
async function setUp(invocation: Invocation, flags: InitFlags, file: string | undefined): Promise<void> {
  const first = await propose(invocation);
  // A stylesheet that needs PostCSS is proposed only once that is on, and the new file can turn it on.
  const needsPostcss = file !== undefined && first.suggestion.problems.some(({ code }) => code === 'NEEDS_POSTCSS');
  const { snapshot, suggestion } = needsPostcss
    ? await propose({ ...invocation, options: { postcss: true, ...invocation.options } })
    : first;
  if (flags.json) return console.log(JSON.stringify(suggestion, null, 2));

  printSuggestion(suggestion);
  const write = (path: string, pairs: readonly PairInput[], settings: Partial<Settings>): void => {
    const postcss = snapshot.extensions.includes('postcss');
    writeConfig(path, { themeDir: snapshot.config.root, pairs, settings, postcss });
    console.log(`\nWrote ${path}. Commit it, and pass its default export to the plugin.`);
  };
  const existing = snapshot.records.map(({ pair }) => pair);
  if (existing.length > 0) {
    if (!file) return console.log('\nThis site has pairs already, so nothing was changed. Add more on the admin page.');
    console.log('\nThis site has pairs already, so those are written in place of the proposal.');
    return write(file, existing, snapshot.settings);
  }
  const recommended = suggestion.pairs.filter((pair) => pair.recommended);
  if (recommended.length === 0) {
    console.error(
      'No main stylesheet that compiles was found. Mend what is named above, or create scss/main.scss, and run this again.',
    );
    process.exitCode = EXIT.failed;
    return;
  }

  const agreed = flags.yes || (await confirm(`${file ? 'Write' : 'Store'} and compile the recommended set?`));
  // With nobody to ask, the new file is still written, since it replaces nothing.
  if (!(agreed ?? file)) {
    return console.log('\nNothing was changed. To store and compile this, run the command again with --yes.');
  }
  const pairs: SuggestedPair[] = [];
  for (const pair of recommended) pairs.push(pair.guess && !flags.yes ? await askForTarget(pair) : pair);
  const refusal = hostBuildAmong(
    pairs.map(({ cssPath }) => cssPath),
    invocation,
    snapshot,
  );
  if (!file) {
    if (refusal) throw refusal;
    return report(
      invocation,
      await withTheme(invocation, (theme) => theme.setUp({ pairs, settings: suggestion.settings })),
    );
  }
  write(file, pairs, suggestion.settings);
  if (refusal) console.error(`warning: ${refusal.message}`);
  if (refusal || !agreed) return console.log('Nothing was compiled. To do that, run: npx theme-scss compile');
  const configured = withSafeDataDir(await invocationOf({ ...flags, config: file }));
  report(invocation, await withTheme(configured, (theme) => theme.compile({}, 'manual')));
}

async function propose(invocation: Invocation): Promise<{ snapshot: Snapshot; suggestion: Suggestion }> {
  const { suggest } = await import('../setup/suggest.ts');
  const options = resolveInvocation(invocation);
  // Opening a store creates it, and a proposal alone must leave nothing behind.
  const hasStore = options.databaseUrl !== undefined || fs.existsSync(options.dataDir);
  const snapshot = await (hasStore
    ? withTheme(invocation, async (theme) => theme.snapshot)
    : lastKnownSnapshot(options));
  const pool = new Pool();
  try {
    return { snapshot, suggestion: await suggest(pool, snapshot, options.locked, { onProgress: showProgress }) };
  } finally {
    await pool.close();
  }
}

function report(invocation: Invocation, results: readonly PairResult[]): void {
  console.log();
  printResults(results);
  if (results.some(({ state }) => state === 'failed')) process.exitCode = EXIT.failed;
  else if (!isCmsTheme(invocation))
    console.log('\nDone. Register the plugin in your site, or run: npx theme-scss serve');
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
  const loadsOn = context === 'none' ? 'not linked' : context === 'admin' ? 'admin pages' : (media ?? 'every page');
  return `  ${scssPath} → ${cssPath}  (${loadsOn}${direction ? ', right to left' : ''})\n    ${reason}`;
}

/** Whether the user agrees. Undefined without a terminal. */
async function confirm(question: string): Promise<boolean | undefined> {
  return hasTerminal() ? /^(y(es)?)?$/i.test((await ask(`\n${question} [Y/n] `)) ?? 'no') : undefined;
}

function hasTerminal(): boolean {
  return process.stdin.isTTY && process.stdout.isTTY;
}

async function askForTarget(pair: SuggestedPair): Promise<SuggestedPair> {
  return {
    ...pair,
    cssPath: (await ask(`Where does the CSS of ${pair.scssPath} go? [${pair.cssPath}] `)) || pair.cssPath,
  };
}

/** The answer to `question`. Undefined without a terminal, and after Ctrl+C or Ctrl+D. */
async function ask(question: string): Promise<string | undefined> {
  if (!hasTerminal()) return undefined;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const ended = new Promise<undefined>((resolve) => terminal.once('close', () => resolve(undefined)));
  const answer = await Promise.race([terminal.question(question).catch(() => undefined), ended]);
  terminal.close();
  return answer?.trim();
}
