#!/usr/bin/env node
import { delimiter } from 'node:path';
import { Command, CommanderError } from 'commander';
import { ThemeScssError } from '../shared/error.ts';
import { VERSION } from '../shared/manifest.ts';
import type { Code } from '../shared/messages.ts';
import { loadDotEnv } from './dot-env.ts';
import { EXIT } from './exit.ts';

const USAGE_CODES: readonly Code[] = [
  'INVALID_OPTIONS',
  'PAIRS_SYNTAX',
  'THEME_NOT_FOUND',
  'SETS_UNUSABLE',
  'UNKNOWN_SET',
  'SOURCE_DIR_NOT_FOUND',
];

/** Each command is loaded when it is run, so that `status` never pays for Fastify or Sass. */
function createProgram(): Command {
  const program = new Command('theme-scss')
    .description("Keeps a theme's CSS compiled from its SCSS.")
    .version(VERSION, '-v, --version')
    .exitOverride()
    .showHelpAfterError('Run "theme-scss --help" for usage.')
    .addHelpText('after', '\nOptions come from TSCSSCOMPILER_* variables, and from a .env file in the working folder.');

  program
    .command('init')
    .description('find the stylesheets of a theme, and store and compile them')
    .argument('[themeDir]', 'the theme; default: the working folder')
    .option('-y, --yes', 'take the recommended set without asking')
    .option('--json', 'only print the proposal, as JSON')
    .action(async (themeDir, flags) => (await import('./init.ts')).init(themeDir, flags));

  program
    .command('serve')
    .description('serve the admin page and the compiled CSS')
    .argument('[themeDir]', 'the theme; default: the working folder')
    .option('--port <number>', 'the port; 0 picks a free one', '3000')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .action(async (themeDir, flags) => (await import('./serve.ts')).serve(themeDir, flags));

  program
    .command('compile')
    .description('compile the pairs that are stale; exit 1 if one fails')
    .argument('[pairs...]', 'source.scss:target.css, in place of the configured pairs')
    .option('--force', 'compile fresh pairs too')
    .option('--json', 'print the results as JSON')
    .action(async (pairs, flags) => (await import('./compile.ts')).compile(pairs, flags));

  program
    .command('status')
    .description('show how each pair stands; exit 1 unless all are fresh or held')
    .option('--json', 'print the pairs as JSON')
    .action(async (flags) => (await import('./status.ts')).status(flags));

  program
    .command('watch')
    .description('compile the pairs whenever one of their files changes')
    .action(async () => (await import('./watch.ts')).watch());

  program
    .command('export')
    .description('write the pairs, versions, settings and variables as JSON')
    .argument('[file]', 'default: standard output')
    .action(async (file) => (await import('./transfer.ts')).exportTo(file));

  program
    .command('import')
    .description('store what "export" has written, all or nothing')
    .argument('[file]', 'default: standard input')
    .option('--dry-run', 'say what would change and what would not apply here; store nothing')
    .action(async (file, flags) => (await import('./transfer.ts')).importFrom(file, flags));

  program
    .command('patch')
    .description('print a diff that writes the design into the sources; run "git apply" on it in the theme')
    .action(async () => (await import('./transfer.ts')).patch());

  program
    .command('components')
    .description('precompile single-file components; exit 1 if one fails')
    .option('--set <name>', 'only this set; default: all')
    .option('--config <file>', 'the module that exports the sets; default: components.config.js')
    .action(async (flags) => (await import('./components.ts')).components(flags));

  cssCommand(program.command('css'));
  return program;
}

/** The flags are those of pscss, which has several spellings for two of them and allows `-s=value`. */
function cssCommand(command: Command): void {
  const value = (given: string): string => given.replace(/^=/, '');
  const folders = (given: string, before: string[] = []): string[] => [...before, ...value(given).split(delimiter)];
  const sameAs = (name: string, read: (given: string) => unknown) => (given: string) =>
    command.setOptionValue(name, read(given));
  const addFolders = sameAs('loadPath', (given) => folders(given, command.getOptionValue('loadPath')));
  command
    .description('compile one stylesheet, with no database')
    .argument('[input]', 'default: standard input')
    .argument('[output]', 'default: standard output')
    .option('--sass-version <1|2>', 'the major version of Sass; default: 1', value)
    .option('-s, --style <style>', 'expanded (the default) or compressed', value)
    .option('-t <style>', 'the same as --style', sameAs('style', value))
    .option('-f <style>', 'the same as --style', sameAs('style', value))
    .option('-I, --load-path <folder>', 'a folder to import from; may be repeated', folders)
    .option('-i, --load_paths <folders>', `the same, with "${delimiter}" between folders`, addFolders)
    .option('--sourcemap', 'write a source map beside the output, or into it on standard output')
    .option('--embed-sources', 'put the sources into the map')
    .option('--embed-source-map', 'put the map into the CSS')
    .action(async (input, output, flags) => (await import('./css.ts')).css(input, output, flags));
}

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  if (!(error instanceof ThemeScssError)) throw error;
  console.error(`theme-scss: ${error.message}`);
  return USAGE_CODES.includes(error.code as Code) ? EXIT.usage : EXIT.failed;
}

// A reader such as `head` may stop listening before we have finished.
process.stdout.on('error', () => undefined);

try {
  loadDotEnv('.env', process.env);
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
