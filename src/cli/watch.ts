import { messageOf } from '../shared/error.ts';
import { closeOnSignal, EXIT } from './exit.ts';
import { invocationOf, openToCompile, type ThemeFlags } from './open.ts';
import { NO_PAIRS, printResults, printWarning } from './report.ts';

/** `theme-scss watch` */
export async function watch(flags: ThemeFlags & { force?: boolean }): Promise<void> {
  const theme = await openToCompile(await invocationOf(flags, { watch: true }), flags.force);
  if (theme.snapshot.targets.length === 0) {
    console.error(NO_PAIRS);
    process.exitCode = EXIT.usage;
    return theme.close();
  }
  closeOnSignal(() => theme.close());
  const report = (error: unknown): void => console.error(`theme-scss: ${messageOf(error)}`);
  await theme.compile({}, 'startup').then(printResults, report);
  theme.on('checked', (results) => printResults(results.filter(({ outcome }) => outcome !== 'skipped')));
  await theme.on('backgroundError', report).on('warning', printWarning).start('watch');
  console.log('Watching for changes. Press Ctrl+C to stop.');
}
