import fs from 'node:fs/promises';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type CompileResult, loadCompiler } from '../compiler/build/index.ts';
import type { CompilerOptions, Config } from '../compiler/config/index.ts';
import { decode } from '../files/decode.ts';
import { realPath } from '../files/disk.ts';
import { encodingWarnings } from '../files/encoding-warning.ts';
import { outputFile, writeFiles } from '../files/write.ts';
import { themeOptionsIn } from '../http/options.ts';
import { formatBriefly, formatDiagnostic } from '../shared/diagnostic.ts';
import { compileError, isCompileError } from '../shared/error.ts';
import { isInside } from '../shared/paths.ts';
import { SETTINGS } from '../shared/types/settings.ts';
import { resolveOptions } from '../site/config/options.ts';
import { loadConfig } from './config/load.ts';
import { EXIT, fail } from './exit.ts';
import { printWarning } from './report.ts';

/** The flags of `theme-scss css`, with their other spellings merged. */
interface CssFlags {
  readonly config?: string;
  readonly style?: string;
  readonly sassVersion?: string;
  readonly loadPath?: readonly string[];
  readonly sourcemap?: boolean;
  readonly embedSources?: boolean;
  readonly embedSourceMap?: boolean;
}

/** Every name that pscss has had for a style, and the style that is nearest today. */
const STYLES: Readonly<Record<string, Config['outputStyle']>> = {
  expanded: 'expanded',
  compressed: 'compressed',
  scss_formatter: 'expanded',
  scss_formatter_compressed: 'compressed',
};
const RETIRED_STYLES: typeof STYLES = {
  nested: 'expanded',
  compact: 'expanded',
  crunched: 'compressed',
  scss_formatter_nested: 'expanded',
};

/** `theme-scss css` */
export async function css(input = '-', output = '-', flags: CssFlags): Promise<void> {
  const options = await siteOptions(flags.config);
  const outputStyle = styleOf(flags.style?.toLowerCase() ?? options.outputStyle ?? 'expanded');
  if (!outputStyle) return fail(`"${flags.style}" is no style. Use expanded or compressed.`);
  const version = flags.sassVersion ?? String(options.sassVersion ?? 1);
  const sassVersion = SETTINGS.sassVersion.choices.find((choice) => String(choice) === version);
  if (!sassVersion) return fail(`"${version}" is no version of Sass. Use 1 or 2.`);

  const source = input === '-' ? undefined : realPath(path.resolve(input));
  const target = output === '-' ? undefined : realPath(path.resolve(output));
  // A file in the site's theme is compiled with the theme as its root, so that the theme's PostCSS config is found.
  const homes = [realPath(options.root ?? process.cwd()), process.cwd()];
  const root = source ? (homes.find((home) => isInside(home, source)) ?? path.dirname(source)) : process.cwd();
  const mapped = flags.sourcemap || flags.embedSources || flags.embedSourceMap;
  const sourceMap = !mapped ? 'none' : flags.embedSourceMap || !target ? 'inline' : 'file';
  const { Compiler } = await loadCompiler();
  const compiler = new Compiler({
    ...options,
    root,
    sassVersion,
    outputStyle,
    sourceMap,
    sourceMapOptions: { embedSources: flags.embedSources },
    loadPaths: [...(flags.loadPath ?? []).map((folder) => path.resolve(folder)), ...(options.loadPaths ?? [])],
    logger: { debug: (_, diagnostic) => console.error(`debug: ${formatBriefly(diagnostic)}`) },
  });
  try {
    const result = source
      ? await compiler.compileFile(source, { target })
      : await compiler.compileString(await readInput(), { target });
    for (const warning of result.warnings) printWarning(warning);
    if (target && result.files.some((file) => realPath(path.resolve(root, file.path)) === target)) {
      throw compileError('TARGET_IS_SOURCE', {}, { file: output });
    }
    if (target) await write(target, result, sourceMap === 'file');
    else process.stdout.write(`${result.css}\n`);
  } catch (error) {
    if (!isCompileError(error)) throw error;
    console.error(formatDiagnostic(error));
    process.exitCode = EXIT.failed;
  } finally {
    await compiler.close();
  }
}

/** What the site's config file, if there is one, says about compiling. Its folders are relative to its theme. */
async function siteOptions(file: string | undefined): Promise<CompilerOptions> {
  const config = await loadConfig(file);
  if (!config) return {};
  const { engine, settings } = resolveOptions({ themeDir: '.', ...themeOptionsIn(config) }, process.env);
  const { root, parentRoot: _, loadPaths, aliases, ...extensions } = engine;
  const { outputStyle, sassVersion, variables, targets } = settings;
  return {
    ...extensions,
    root,
    outputStyle,
    sassVersion,
    variables,
    targets,
    loadPaths: loadPaths.map((folder) => path.resolve(root, folder)),
    aliases: Object.fromEntries(Object.entries(aliases).map(([name, folder]) => [name, path.resolve(root, folder)])),
  };
}

function styleOf(name: string): Config['outputStyle'] | undefined {
  if (Object.hasOwn(STYLES, name)) return STYLES[name];
  if (!Object.hasOwn(RETIRED_STYLES, name)) return undefined;
  console.error(`warning: Sass has retired the style "${name}". Using "${RETIRED_STYLES[name]}".`);
  return RETIRED_STYLES[name];
}

async function write(target: string, { css, sourceMap }: CompileResult, withMap: boolean): Promise<void> {
  // A device or a pipe, such as /dev/null, must be written to and not replaced.
  const stats = await fs.stat(target).catch(() => null);
  if (stats?.isCharacterDevice() || stats?.isFIFO()) return fs.writeFile(target, `${css}\n`);
  const name = path.basename(target);
  const maps = withMap ? [outputFile(`${name}.map`, JSON.stringify(sourceMap))] : [];
  await writeFiles(path.dirname(target), [outputFile(name, `${css}\n`), ...maps]);
}

async function readInput(): Promise<string> {
  const decoded = decode(await buffer(process.stdin));
  for (const warning of encodingWarnings('stdin', decoded)) printWarning(warning);
  return decoded.text;
}
