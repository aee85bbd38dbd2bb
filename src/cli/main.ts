#!/usr/bin/env node
import { delimiter } from 'node:path';
import { Command, CommanderError } from 'commander';
import { causeOf, codeOf, ThemeScssError } from '../shared/error.ts';
import { VERSION } from '../shared/manifest.ts';
import type { Code } from '../shared/messages.ts';
import { loadDotEnv } from './dot-env.ts';
import { EXIT, fail } from './exit.ts';

const USAGE_CODES: readonly Code[] = [
  'INVALID_OPTIONS',
  'PAIRS_SYNTAX',
  'THEME_NOT_FOUND',
  'THEME_ELSEWHERE',
  'SETS_UNUSABLE',
  'UNKNOWN_SET',
  'SOURCE_DIR_NOT_FOUND',
];

const THEME_HELP = 'the theme; default: the configured one, else the working folder, else the one used last';
const CONFIG_HELP = 'the module that exports the options; default: theme-scss.config.js, .mjs or .ts';
const FORCE_HELP = 'replace CSS that a host has built with plugins or functions';

/** Each command is loaded when it is run, so that `status` never pays for Fastify or Sass. */
function createProgram(): Command {
  const program = new Command('theme-scss')
    .description("Keeps a theme's CSS compiled from its SCSS.")
    .version(VERSION, '-v, --version')
    .exitOverride()
    .showHelpAfterError('Run "theme-scss --help" for usage.')
    .addHelpText(
      'after',
      '\nOptions come from TSCSSCOMPILER_* variables, from .env, and from theme-scss.config.js in the working folder.',
    );

  /** A command that works on a theme. */
  const themeCommand = (name: string): Command =>
    program.command(name).option('--theme-dir <folder>', THEME_HELP).option('--config <file>', CONFIG_HELP);
  /** One whose only argument is the theme's folder. */
  const folderCommand = (name: string): Command =>
    themeCommand(name)
      .argument('[themeDir]', 'the same as --theme-dir')
      .hook('preAction', (command) => {
        if (command.args.length > 0) command.setOptionValue('themeDir', command.args[0]);
      });

  folderCommand('init')
    .description('find the stylesheets of a theme, and store and compile them')
    .option('-y, --yes', 'take the recommended set without asking')
    .option('--write-config', 'write the set to theme-scss.config.js, in place of storing it')
    .option('--json', 'only print the proposal, as JSON')
    .action(async (_, flags) => (await import('./init.ts')).init(flags));

  folderCommand('serve')
    .description('serve the admin page and the compiled CSS')
    .option('--port <number>', 'the port; 0 picks a free one', '3000')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--proxy <origin>', 'stand in front of the site at this origin, such as http://127.0.0.1:2368')
    .option('--auth-path <path>', 'with --proxy: let in those for whom the site answers this path with 200')
    .option('--force', FORCE_HELP)
    .action(async (_, flags) => (await import('./serve.ts')).serve(flags));

  themeCommand('compile')
    .description('compile the pairs that are stale; exit 1 if one fails')
    .usage('[options] [themeDir] [pairs...]')
    .argument(
      '[pairs...]',
      "source.scss:target.css, in place of the configured pairs; the theme's folder may come first",
    )
    .option('--force', `compile fresh pairs too, and ${FORCE_HELP}`)
    .option('--json', 'print the results as JSON')
    .action(async (words, flags) => (await import('./compile.ts')).compile(words, flags));

  folderCommand('status')
    .description('show how each pair stands; exit 1 unless there are pairs, all fresh or held')
    .option('--json', 'print the pairs as JSON')
    .action(async (_, flags) => (await import('./status.ts')).status(flags));

  folderCommand('watch')
    .description('compile the pairs whenever one of their files changes')
    .option('--force', FORCE_HELP)
    .action(async (_, flags) => (await import('./watch.ts')).watch(flags));

  themeCommand('export')
    .description('write the pairs, versions, settings and variables as JSON')
    .argument('[file]', 'default: standard output')
    .action(async (file, flags) => (await import('./transfer.ts')).exportTo(file, flags));

  themeCommand('import')
    .description('store what "export" has written, all or nothing; it compiles nothing')
    .argument('[file]', 'default: standard input')
    .option('--dry-run', 'say what would change and what would not apply here; store nothing')
    .action(async (file, flags) => (await import('./transfer.ts')).importFrom(file, flags));

  folderCommand('patch')
    .description('print a diff that writes the design into the sources; run "git apply" on it in the theme')
    .action(async (_, flags) => (await import('./transfer.ts')).patch(flags));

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
    .option('--config <file>', CONFIG_HELP)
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

function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed its own message.
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  } else if (error instanceof ThemeScssError) {
    const isUsage = USAGE_CODES.includes(error.code as Code) || error.code.startsWith('CONFIG_');
    fail(error.message, isUsage ? EXIT.usage : EXIT.failed);
  } else throw error;
}

process.stdout
  .on('error', () => undefined)
  .once('error', (error) => {
    // A reader such as `head` may stop listening early, which is no failure. A full disk is one.
    if (codeOf(error) !== 'EPIPE') fail(`cannot write the output (${causeOf(error)}).`);
  });

try {
  loadDotEnv('.env', process.env);
  await createProgram().parseAsync();
} catch (error) {
  reportFailure(error);
}
