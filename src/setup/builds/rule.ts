import path from 'node:path';
import picomatch from 'picomatch';

/** One thing that a theme's own build does with Sass. All paths are relative to the theme. */
export interface BuildRule {
  /** A file, a folder or a glob. */
  readonly input: string;
  /** A folder, or a CSS file in whose name `[name]` stands for the input's. */
  readonly output: string;
  /** The file that says so. */
  readonly file: string;
}

/** What a theme's build does, as far as its text tells. */
export interface Builds {
  readonly rules: readonly BuildRule[];
  readonly loadPaths: readonly string[];
}

/** The file that `rule` makes of `entry`, if it builds that entry at all. */
export function outputOf({ input, output }: BuildRule, entry: string): string | undefined {
  const { base, isGlob } = picomatch.scan(input);
  const below = input === entry ? path.posix.basename(entry) : path.posix.relative(base, entry);
  if (below.startsWith('..') || (isGlob && !picomatch.isMatch(entry, input))) return undefined;
  const name = below.replace(/\.s[ac]ss$/, '');
  if (!output.endsWith('.css')) return path.posix.join(output, `${name}.css`);
  return input === entry || isGlob || output.includes('[name]') ? output.replace('[name]', name) : undefined;
}
