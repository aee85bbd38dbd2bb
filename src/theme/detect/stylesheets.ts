// Which of a theme's Sass files loads which. The text is only searched, since a file that Sass refuses has loads too.

import type { Config } from '../../compiler/config/index.ts';
import {
  DependencyTracker,
  findAsBundlersDo,
  findBeside,
  findByGlob,
  findByName,
  type LoadRequest,
} from '../../compiler/load/index.ts';
import type { ThemeFiles } from './theme-files.ts';

/** One Sass file of the theme. */
export interface Source {
  readonly file: string;
  /** The theme's files that it loads. */
  readonly loads: readonly string[];
  /** Its loads that lead nowhere, perhaps for want of a load path. */
  readonly unresolved: readonly string[];
  /** Its comment that speaks of a licence, if it has one. */
  readonly banner: string;
}

const COMMENT_OR_STRING = /("[^"\n]*"|'[^'\n]*'|url\([^)]*\))|\/\*[\s\S]*?\*\/|\/\/.*/g;
const LOAD =
  /@(use|forward|import)\s*((?:["'][^"'\n]+["']\s*,?\s*)+|[^\s;"'(]+(?:, *[^\s;]+)*)|load-css\(\s*(?:\$url:\s*)?(["'][^"'\n]+["'])/g;
const LICENCE = /@licen[cs]e|\blicen[cs]e(d under|:| -)|\b(MIT|BSD|Apache|GPL)\b.{0,12}licen[cs]e/i;

/** Every Sass file of the theme. */
export function readSources(files: ThemeFiles, config: Config): Promise<Source[]> {
  const tracker = new DependencyTracker(config);
  return files.readEach(files.matching(/\.s[ac]ss$/), (file, text) => {
    const from = files.placeOf(file);
    const found = loadsIn(text).map((load) => ({ url: load.url, places: resolveLoad(tracker, { ...load, from }) }));
    return {
      file,
      // A child's file may load the parent's file of the same path, which is not another file of the theme.
      loads: found
        .flatMap(({ places }) => places.flatMap((place) => files.nameOf(place) ?? []))
        .filter((one) => one !== file),
      unresolved: found.flatMap(({ url, places }) => (places.length === 0 ? url : [])),
      banner: bannerIn(text),
    };
  });
}

/** The text without its comments. Strings and URLs that only look like a comment stay. */
export function withoutComments(text: string): string {
  return text.replace(COMMENT_OR_STRING, '$1');
}

/** The stylesheets that a text loads, apart from Sass's own modules and plain CSS imports. */
export function loadsIn(text: string): Pick<LoadRequest, 'url' | 'rule'>[] {
  return [...withoutComments(text).matchAll(LOAD)].flatMap(([, keyword, list, single]) => {
    const written = (list ?? single) as string;
    const urls = /["']/.test(written)
      ? Array.from(written.matchAll(/["']([^"']+)["']/g), ([, url]) => url as string)
      : written.split(/, */);
    const isImport = keyword === 'import';
    return urls
      .filter((url) => !/^(sass:|(https?:)?\/\/|url$)/.test(url) && !(isImport && url.endsWith('.css')))
      .map((url) => ({ url, rule: isImport ? 'import' : 'use' }) as const);
  });
}

/** The files that a load stands for, inside the read boundary. Custom importers are not asked. */
export function resolveLoad(tracker: DependencyTracker, request: LoadRequest): string[] {
  try {
    const file = findBeside(tracker, request) ?? findByName(tracker, request) ?? findAsBundlersDo(tracker, request);
    return file ? [file] : (findByGlob(tracker, request) ?? []);
  } catch {
    // The load is ambiguous or leads out of the theme. The trial compile will say so.
    return [];
  }
}

function bannerIn(text: string): string {
  const comments = text.slice(0, 2000).match(/\/\*[\s\S]*?\*\/|(?:^[ \t]*\/\/.*\n)+/gm) ?? [];
  return comments.find((comment) => LICENCE.test(comment)) ?? '';
}
