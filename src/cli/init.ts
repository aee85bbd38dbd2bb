import fs from 'node:fs';
import { Pool } from '../compiler/engine/index.ts';
import type { PairResult } from '../shared/types/index.ts';
import type { Progress, SuggestedPair, Suggestion } from '../shared/types/suggestion.ts';
import { lastKnownSnapshot } from '../site/config/last-known.ts';
import type { Snapshot } from '../site/config/snapshot.ts';
import { ask, confirm } from './ask.ts';
import { isCmsTheme, printProxyCommand, withSafeDataDir } from './cms.ts';
import { newConfigFile, writeConfig } from './config/write.ts';
import { EXIT } from './exit.ts';
import {
  hostBuildAmong,
  type Invocation,
  invocationOf,
  pairsOf,
  resolveInvocation,
  type ThemeFlags,
  withTheme,
} from './open.ts';
import { printResults, printWarning } from './report.ts';

const NOTHING_FOUND =
  'No main stylesheet that compiles was found. Mend what is named above, or create scss/main.scss, and run this again.';
const DECLINED = '\nNothing was changed. To store and compile this, run the command again with --yes.';

interface InitFlags extends ThemeFlags {
  readonly yes?: boolean;
  readonly json?: boolean;
  readonly writeConfig?: boolean;
}

interface Proposal {
  readonly snapshot: Snapshot;
  readonly suggestion: Suggestion;
}

/** `theme-scss init` */
export async function init(flags: InitFlags): Promise<void> {
  const file = flags.writeConfig && !flags.json ? newConfigFile(flags.config) : undefined;
  // With --write-config, --config names the file that is still to be written.
  const invocation = withSafeDataDir(await invocationOf(file ? { themeDir: flags.themeDir } : flags));
  let proposal = await propose(invocation);
  if (flags.json) return console.log(JSON.stringify(proposal.suggestion, null, 2));
  // A stylesheet that needs PostCSS is proposed only once that is on, and the new file can turn it on.
  if (file && proposal.suggestion.problems.some(({ code }) => code === 'NEEDS_POSTCSS'))
    proposal = await propose({ ...invocation, options: { postcss: true, ...invocation.options } });
  printSuggestion(proposal.suggestion);

  const { snapshot, suggestion } = proposal;
  if (snapshot.targets.length > 0) keepPairs(snapshot, file);
  else if (!suggestion.pairs.some(({ recommended }) => recommended)) {
    console.error(NOTHING_FOUND);
    process.exitCode = EXIT.failed;
  } else if (file) await writeProposal(invocation, proposal, flags, file);
  else await storeProposal(invocation, proposal, flags);
  printProxyCommand(invocation, flags.config);
}

function keepPairs(snapshot: Snapshot, file: string | undefined): void {
  if (file) {
    console.log('\nThis site has pairs already, so those are written in place of the proposal.');
    writeConfig(file, snapshot, pairsOf(snapshot), snapshot.settings);
  } else console.log('\nThis site has pairs already, so nothing was changed. Add more on the admin page.');
}

async function storeProposal(
  invocation: Invocation,
  { snapshot, suggestion }: Proposal,
  flags: InitFlags,
): Promise<void> {
  if (!(flags.yes || (await confirm('Store and compile the recommended set?')))) return console.log(DECLINED);
  const pairs = await recommendedPairs(suggestion, flags);
  const refusal = hostBuildAmong(pairs, invocation, snapshot);
  if (refusal) throw refusal;
  report(invocation, await withTheme(invocation, (theme) => theme.setUp({ pairs, settings: suggestion.settings })));
}

async function writeProposal(
  invocation: Invocation,
  proposal: Proposal,
  flags: InitFlags,
  file: string,
): Promise<void> {
  const { snapshot, suggestion } = proposal;
  const agreed = flags.yes || (await confirm('Write and compile the recommended set?'));
  // With nobody to ask, the file is still written, since it replaces nothing.
  if (agreed === false) return console.log(DECLINED);
  const pairs = await recommendedPairs(suggestion, flags);
  writeConfig(file, snapshot, pairs, suggestion.settings);
  const refusal = hostBuildAmong(pairs, invocation, snapshot);
  if (refusal) console.error(`warning: ${refusal.message}`);
  if (refusal || !agreed) return console.log('Nothing was compiled. To do that, run: npx theme-scss compile');
  const configured = withSafeDataDir(await invocationOf({ ...flags, config: file }));
  report(invocation, await withTheme(configured, (theme) => theme.compile({}, 'manual')));
}

/** Asks for each target that is only a guess. */
async function recommendedPairs(suggestion: Suggestion, { yes }: InitFlags): Promise<SuggestedPair[]> {
  const pairs: SuggestedPair[] = [];
  for (const pair of suggestion.pairs.filter(({ recommended }) => recommended)) {
    const typed = pair.guess && !yes && (await ask(`Where does the CSS of ${pair.scssPath} go? [${pair.cssPath}] `));
    pairs.push({ ...pair, cssPath: typed || pair.cssPath });
  }
  return pairs;
}

async function propose(invocation: Invocation): Promise<Proposal> {
  const { suggest } = await import('../setup/suggest.ts');
  const options = resolveInvocation(invocation);
  // Opening a store creates it, and a proposal alone must leave nothing behind.
  const hasStore = options.databaseUrl !== undefined || fs.existsSync(options.dataDir);
  const snapshot = await (hasStore
    ? withTheme(invocation, async (theme) => theme.snapshot)
    : lastKnownSnapshot(options));
  const pool = new Pool();
  try {
    const suggestion = await suggest(pool, snapshot, options.locked, { onProgress: showProgress, isProxy: true });
    return { snapshot, suggestion };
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
