// What the scripts in a theme's package.json say about its Sass. They are read as text, and never run.
import path from 'node:path';
import type { ThemeFiles } from '../../site/inventory/theme-files.ts';
import type { BuildRule, Builds } from './rule.ts';

const LOAD_PATH_FLAG = /^(-I|--load-path|--include-path)$/;
const OUTPUT_FLAG = /^(-o|--output|--out-dir|--outdir|--outfile|--dist-dir|--dir|>)$/;
const FLAG_WITH_VALUE =
  /^(-s|--style|--output-style|--precision|--importer|--config|--silence-deprecation|--source-map-urls)$/;
const POSTCSS_STEP = /\bpostcss\s(?:.*?\s)?(\S+\.css)\s(?:.*\s)?(?:-o|--output|>)[\s=]+(\S+\.css)(?:\s|$)/;

/** What each command of the scripts does with Sass. */
export async function readScripts(files: ThemeFiles): Promise<Builds[]> {
  const found = await files.readEach(files.matching(/^([^/]+\/){0,2}package\.json$/), (file, text) => {
    const commands = scriptsIn(text).flatMap((script) => script.split(/&&|\|\|?|;/));
    const builds = commands
      .filter((command) => /(^|[\s/"'])((node|dart)-)?sass\s|\.s[ac]ss\b/.test(command))
      .map((command) => parseCommand(command, file));
    const rules = builds.flatMap((one) => one.rules);
    return [...builds, { rules: commands.flatMap((command) => afterPostcss(rules, command)), loadPaths: [] }];
  });
  return found.flat();
}

/** If `command` has PostCSS write the output of one of `rules` to another file: that rule, with this file as its output. */
function afterPostcss(rules: readonly BuildRule[], command: string): BuildRule[] {
  const [, from, to] = POSTCSS_STEP.exec(command.replace(/["']/g, '')) ?? [];
  if (!from || !to || /rtl|min\.css/i.test(to)) return [];
  return rules.flatMap((rule) => {
    const inTheme = (given: string): string => path.posix.join(path.posix.dirname(rule.file), given);
    return rule.output === inTheme(from) ? { ...rule, output: inTheme(to) } : [];
  });
}

function scriptsIn(manifest: string): string[] {
  try {
    return Object.values(JSON.parse(manifest).scripts).map(String);
  } catch {
    return [];
  }
}

function parseCommand(command: string, file: string): Builds {
  const inTheme = (given: string): string => path.posix.join(path.posix.dirname(file), given).replace(/\/$/, '');
  const words = command
    .replace(/["']/g, '')
    .replace(/(\s--[\w-]+)=/g, '$1 ')
    .trim()
    .split(/\s+/);
  const [loadPaths, paths]: [string[], string[]] = [[], []];
  let output: string | undefined;
  const program = words.findIndex((word) => /(^|[/-])sass$/.test(word));
  for (let at = program + 1; at < words.length; at++) {
    const word = words[at] as string;
    if (LOAD_PATH_FLAG.test(word)) loadPaths.push(inTheme(words[++at] ?? ''));
    else if (OUTPUT_FLAG.test(word)) output = words[++at];
    else if (FLAG_WITH_VALUE.test(word)) at++;
    else if (!/^-|\*|^(true|false)$/.test(word) && (program >= 0 || /\.(s[ac]|c)ss$/.test(word))) paths.push(word);
  }
  // Dart Sass takes `input:output`, and other tools take the output as a path or after a flag.
  const joined = paths.filter((word) => word.includes(':')).map((word) => word.split(':'));
  const inputs = paths.filter((word) => !word.endsWith('.css'));
  output = paths.find((word) => word.endsWith('.css')) ?? output;
  const pairs = joined.length > 0 ? joined : output ? inputs.map((input) => [input, output]) : [];
  return {
    rules: pairs.map(([input = '', to = '']) => ({ input: inTheme(input), output: inTheme(to), file })),
    loadPaths,
  };
}
