// Reads the files of Gulp, Grunt, Laravel Mix, webpack, Vite and the like, all in one way. Each names a Sass file
// somewhere, and near it an output: so we look for the smallest piece of code that has both.
import path from 'node:path';
import type { AnyNode } from 'acorn';
import { parseDocument } from 'yaml';
import { ancestors } from '../../shared/paths.ts';
import type { ThemeFiles } from '../../site/inventory/theme-files.ts';
import { Constants, FROM_THEME } from './constants.ts';
import { type Mention, readMentions } from './mentions.ts';
import type { BuildRule, Builds } from './rule.ts';

const TOOL = '(gulp|grunt|webpack|vite|rollup|esbuild|eleventy|11ty)';
const BUILD_FILE = new RegExp(
  String.raw`^([^/]+/){0,2}([^/]*${TOOL}[^/]*(/[^/]+){0,3}|(_?tasks|build|scripts|tools|config|configuration)(/[^/]+){1,2}|config)\.[cm]?[jt]s$|\.11ty\.js$`,
  'i',
);
const CONFIG_FILE = /^([^/]+\/){0,2}([^/]*(config|paths|settings|gulp)[^/]*\.(ya?ml|json)|package\.json)$/i;
const MAX_BUILD_FILES = 150;
const MAX_BUILD_FILE_LENGTH = 100_000;
const MAX_SCRIPTS = 100;

const SASS = /\.(s[ac]ss|\{[^}]*s[ac]ss[^}]*\}|[+@]?\([^)]*s[ac]ss[^)]*\)|s[[{][ac,]+[\]}]ss)$/;
const CSS_NAME = /^[^*!]*(\.css|\[extname\]|\.\[ext\])(\?.*)?$/;
/** Property and function names that give an output folder, and those that give the base folder of all outputs. */
const FOLDER_LABEL = /^(dest|dist|destination|output|out)$|^css_?(dir|path|dest)$/i;
const ROOT_LABEL = /(^| )(setPublicPath|outDir|output (path|dir)|dir output)$/i;
const ENTRY_LABEL = /^(entry|input|entryPoints)$/;
const SASS_CALL = /^(sass|scss|standaloneSass)$/;
/** Tasks and options whose paths are not built, such as files to watch, lint or delete. */
const NOT_A_BUILD = /watch|lint|clean|ignore|exclude|purge|copy|^del$|format|prettier|require$/i;

/** A mention with the paths that it stands for. */
interface Resolved extends Mention {
  readonly values: readonly string[];
}

/** What the theme's build files do with Sass. */
export async function readBuildFiles(files: ThemeFiles, isLibrary: (file: string) => boolean): Promise<Builds> {
  const own = (pattern: RegExp): string[] =>
    files
      .matching(pattern)
      .filter((file) => !isLibrary(file))
      .slice(0, MAX_BUILD_FILES);
  const constants = new Constants();
  await files.readEach(own(CONFIG_FILE), (file, text) => defineConfig(constants, file, text));
  const mentions = await files.readEach([...own(BUILD_FILE), '.eleventy.js'], (file, text) =>
    text.length > MAX_BUILD_FILE_LENGTH ? [] : readMentions(file, text, constants),
  );
  const known = mentions
    .flat()
    .filter(({ labels }) => !labels.slice(-4).some((label) => NOT_A_BUILD.test(label)))
    .map((mention): Resolved => ({ ...mention, values: constants.valuesOf(mention.node, mention.file) }))
    .filter(({ values }) => values.length > 0);

  const found: (BuildRule & { readonly distance: number })[] = [];
  for (const source of known) {
    const inputs = await inputsOf(files, source, known);
    const output = inputs.length > 0 && outputNear(files, source, known);
    if (!output) continue;
    for (const { input, name } of inputs)
      found.push({ input, output: output.path.replace('[name]', name), file: source.file, distance: output.distance });
  }
  const loadPaths = known
    .filter(({ labels }) => /^(include|load)Paths?$/.test(labels.at(-1) ?? ''))
    .flatMap(({ values, file }) => values.map((value) => inTheme(files, file, value)));
  return { rules: found.sort((a, b) => a.distance - b.distance), loadPaths };
}

/** The Sass that `source` names, itself or through a bundler's entry script. `name` is what `[name]` becomes. */
async function inputsOf(
  files: ThemeFiles,
  source: Resolved,
  known: readonly Resolved[],
): Promise<{ input: string; name: string }[]> {
  const { file, labels, scopes } = source;
  const cwd = known.find((other) => other.labels.at(-1) === 'cwd' && other.scopes[1] === scopes[1])?.values[0];
  const paths = source.values
    .filter((value) => !value.startsWith('!'))
    .map((value) => inTheme(files, file, cwd ? `${cwd}/${value}` : value));
  const entryAt = labels.findLastIndex((label) => ENTRY_LABEL.test(label));
  const key = entryAt < 0 ? undefined : labels[entryAt + 1];
  const inputs = paths.filter((one) => SASS.test(one)).map((input) => ({ input, name: key ?? '[name]' }));
  for (const script of entryAt < 0 ? [] : paths.filter((one) => /\.[cm]?[jt]sx?$/.test(one))) {
    const name = key ?? (labels[entryAt] === 'entry' ? 'main' : path.posix.parse(script).name);
    inputs.push(...(await sassImportedBy(files, script)).map((input) => ({ input, name })));
  }
  return inputs;
}

/** The output that belongs to `source`. Its `distance` is the length of the smallest piece of code that has both. */
function outputNear(
  files: ThemeFiles,
  source: Resolved,
  known: readonly Resolved[],
): { path: string; distance: number } | undefined {
  const isEntry = source.labels.some((label) => ENTRY_LABEL.test(label));
  const isIn = (scope: AnyNode | undefined, { file, scopes }: Resolved): boolean =>
    scope ? file === source.file && scopes.includes(scope) : true;
  // A bundler's config may be spread over several files.
  for (const scope of [...source.scopes, ...(isEntry ? [undefined] : [])]) {
    const near = known.filter((other) => other !== source && isIn(scope, other));
    const isWholeFile = !scope || scope.type === 'Program';
    const folder = near.find((other) => !isWholeFile && isOutputFolder(other, source));
    // In a pipeline, only the steps before the one that writes to the folder can name the file.
    const steps = near.filter(
      (other) => !folder || other.scopes[1] === folder.scopes[1] || other.node.start < folder.node.start,
    );
    const named = steps.find(
      ({ values, labels }) =>
        values.some((value) => CSS_NAME.test(value)) && !/^(ext|extname|src|chunkFilename)$/.test(labels.at(-1) ?? ''),
    );
    if (!folder && !named) continue;

    const name = named?.values.find((value) => CSS_NAME.test(value)) ?? renamedBy(steps);
    const parts = [folder?.values[0] ?? '', withoutHash(name)].filter(Boolean);
    const root = rootFor(named ?? source, isEntry, known);
    const output = inTheme(files, source.file, parts.join('/'));
    const base = root && inTheme(files, root.file, root.values[0] as string);
    const isBelowBase = !base || `${output}/`.startsWith(`${base}/`) || parts[0]?.startsWith(FROM_THEME);
    return {
      path: isBelowBase ? output : path.posix.join(base, ...parts),
      distance: scope ? scope.end - scope.start : Infinity,
    };
  }
  return undefined;
}

/** The file name that options such as those of gulp-rename give. It is empty if there are none. */
function renamedBy(steps: readonly Resolved[]): string {
  const [stem, suffix, extension] = [/^basename$/, /^suffix$/, /^ext(name)?$/].map(
    (option) => steps.find(({ labels }) => option.test(labels.at(-1) ?? ''))?.values[0],
  );
  const isRenamed = stem || suffix || extension?.includes('min');
  return isRenamed ? `${stem ?? '[name]'}${suffix ?? ''}${extension ?? '.css'}` : '';
}

/** The base folder of all the build's outputs. A bundler or a site generator may name it in another file. */
function rootFor({ file, labels }: Resolved, isEntry: boolean, known: readonly Resolved[]): Resolved | undefined {
  const purposeOf = (one: Resolved): string => one.labels.slice(-2).join(' ');
  const roots = known.filter((one) => ROOT_LABEL.test(purposeOf(one)));
  const isGenerated = labels.includes('permalink');
  return (
    roots.find((one) => one.file === file) ??
    roots.find((one) => (purposeOf(one) === 'dir output' ? isGenerated : isEntry))
  );
}

function isOutputFolder({ labels, position, values, scopes }: Resolved, source: Resolved): boolean {
  if (values.some((value) => /\*|\.\w{2,4}$/.test(value))) return false;
  const label = labels.at(-1) ?? '';
  if (position === undefined) return FOLDER_LABEL.test(label) && !ROOT_LABEL.test(labels.slice(-2).join(' '));
  return position === 0 ? FOLDER_LABEL.test(label) : SASS_CALL.test(label) && scopes[0] === source.scopes[0];
}

/** A bundler's pattern as a plain name. We put the content's hash into the URL, so the file needs none. */
function withoutHash(pattern: string): string {
  return pattern
    .replace(/\?.*/, '')
    .replace(/[-._]?\[(content|chunk|full)?hash[^\]]*\]/g, '')
    .replace(/\[extname\]|\.\[ext\]/, '.css');
}

/** `written` in the build file `file`, as a path in the theme. A tool runs where its package.json is. */
function inTheme(files: ThemeFiles, file: string, written: string): string {
  const tidy = (start: string): string => path.posix.join(start, written.replace(FROM_THEME, '')).replace(/\/$/, '');
  if (written.startsWith(FROM_THEME)) return tidy('.');
  const folders = ancestors(path.posix.dirname(`/${file}`)).map((folder) => folder.slice(1) || '.');
  const fromProject = tidy(folders.find((folder) => files.has(path.posix.join(folder, 'package.json'))) ?? '.');
  return fromProject.startsWith('..') ? tidy(path.posix.dirname(file)) : fromProject;
}

/** The Sass files that a script imports, also through the theme's other scripts. */
async function sassImportedBy(files: ThemeFiles, entry: string): Promise<string[]> {
  const [scripts, sheets] = [new Set([entry]), new Set<string>()];
  for (const script of scripts) {
    for (const [, url = ''] of (await files.text(script)).matchAll(/(?:import|from|require\()\s*["'](\.[^"']+)["']/g)) {
      const stem = path.posix.join(script, '..', url);
      const file = ['', '.js', '.ts', '.scss', '/index.js'].map((end) => stem + end).find((one) => files.has(one));
      if (file && SASS.test(file)) sheets.add(file);
      else if (file && scripts.size < MAX_SCRIPTS) scripts.add(file);
    }
  }
  return [...sheets];
}

/** Adds the strings of a YAML or JSON file, which a build file may have read. */
function defineConfig(constants: Constants, file: string, text: string): void {
  const define = (value: unknown, names: readonly string[]): void => {
    const strings = [value].flat().filter((one) => typeof one === 'string');
    if (strings.length > 0) constants.add({ file, names, value: strings });
    else if (typeof value === 'object' && value && names.length < 6) {
      for (const [name, inner] of Object.entries(value))
        if (!/ependencies$|^scripts$/.test(name) || !file.endsWith('package.json')) define(inner, [...names, name]);
    }
  };
  try {
    if (text.length <= MAX_BUILD_FILE_LENGTH) define(parseDocument(text).toJS(), []);
  } catch {
    // A config that cannot be read defines nothing.
  }
}
