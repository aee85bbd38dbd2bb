import path from 'node:path';
import { type Config, Roots } from '../compiler/config/index.ts';
import { decodePath } from '../shared/paths.ts';
import { findLibraries, namesOfTheme } from '../site/inventory/libraries.ts';
import { readSources, type SassFile } from '../site/inventory/sass-files.ts';
import { ThemeFiles } from '../site/inventory/theme-files.ts';
import { readBuildFiles } from './builds/build-files.ts';
import type { Builds } from './builds/rule.ts';
import { readScripts } from './builds/scripts.ts';
import { readManifests } from './manifests.ts';
import { readLinks, type TemplateLink } from './templates.ts';

/** All that a theme's files say about its stylesheets. Nothing of the theme is run to learn it. */
export interface Evidence {
  readonly files: ThemeFiles;
  readonly sources: readonly SassFile[];
  isLibrary(file: string): boolean;
  /** What the theme calls itself. */
  readonly ownNames: readonly string[];
  /** The CSS files that it ships, without those of libraries and those that its Sass loads. */
  readonly cssFiles: readonly string[];
  /** For each shipped CSS file that has a source map, the ends of the source paths in that map. */
  readonly mapped: ReadonlyMap<string, readonly string[]>;
  readonly links: readonly TemplateLink[];
  readonly builds: Builds;
}

const MAX_MAPS = 200;

/** Reads the theme. */
export async function gatherEvidence(config: Config): Promise<Evidence> {
  const files = await ThemeFiles.list(new Roots(config));
  const sources = await readSources(files, config);
  const isLibrary = await findLibraries(files, sources);
  const loaded = new Set(sources.flatMap(({ loads }) => loads));
  const cssFiles = files.matching(/\.css$/).filter((file) => !isLibrary(file) && !loaded.has(file));
  const maps = files.matching(/\.css\.map$/).filter((file) => !isLibrary(file));
  const mapped = await files.readEach(
    maps.slice(0, MAX_MAPS),
    (file, text) => [file.slice(0, -'.map'.length), sourcesIn(file, text)] as const,
  );
  const builds = [...(await readScripts(files)), await readBuildFiles(files, isLibrary)];
  return {
    files,
    sources,
    isLibrary,
    ownNames: await namesOfTheme(files),
    cssFiles,
    mapped: new Map(mapped),
    links: [...(await readManifests(files)), ...(await readLinks(files, isLibrary))],
    builds: {
      rules: builds.flatMap((one) => one.rules),
      loadPaths: [...new Set(builds.flatMap((one) => one.loadPaths))],
    },
  };
}

/** A map can have megabytes of other data, so only its list of sources is read. Tools write those in many ways. */
function sourcesIn(file: string, map: string): string[] {
  const list = /"sources"\s*:\s*\[([^\]]*)\]/.exec(map)?.[1] ?? '';
  return Array.from(list.matchAll(/"([^"]+\.s[ac]ss)"/g), ([, url]) =>
    decodePath(url as string).replace(/\\+\/?/g, '/'),
  ).map((source) =>
    source.startsWith('../')
      ? path.posix.join(path.posix.dirname(file), source)
      : source.replace(/^\w+:\/+[^/]*\/(\.\/)?|^\.\//, ''),
  );
}
