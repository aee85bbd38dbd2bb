// Which of a theme's Sass files loads which.

import type { Config } from '../../compiler/config/index.ts';
import {
  DependencyTracker,
  findAsBundlersDo,
  findBeside,
  findByGlob,
  findByName,
  type LoadRequest,
  syntaxOf,
} from '../../compiler/load/index.ts';
import { type Load, loadsIn, readsFile } from '../../compiler/syntax/index.ts';
import type { ThemeFiles } from './theme-files.ts';

/** One Sass file of the theme. */
export interface SassFile {
  readonly file: string;
  /** The theme's files that it loads. */
  readonly loads: readonly string[];
  /** The URLs that it loads and that lead nowhere, perhaps because a load path is missing. */
  readonly unresolved: readonly string[];
  /** Its licence comment, or an empty text. */
  readonly banner: string;
}

const LICENCE = /@licen[cs]e|\blicen[cs]e(d under|:| -)|\b(MIT|BSD|Apache|GPL)\b.{0,12}licen[cs]e/i;

/** Every Sass file of the theme. */
export function readSources(files: ThemeFiles, config: Config): Promise<SassFile[]> {
  const tracker = new DependencyTracker(config);
  return files.readEach(files.matching(/\.s[ac]ss$/), (file, text) => {
    const from = files.pathOf(file);
    const found = loadsIn(text, syntaxOf(file))
      .filter(readsFile)
      .map((load) => ({ url: load.url, paths: resolveLoad(tracker, load, from) }));
    return {
      file,
      // A child's file may load the parent's file of the same path, which is not another file of the theme.
      loads: found
        .flatMap(({ paths }) => paths.flatMap((absolute) => files.nameOf(absolute) ?? []))
        .filter((one) => one !== file),
      unresolved: found.flatMap(({ url, paths }) => (paths.length === 0 ? url : [])),
      banner: bannerIn(text),
    };
  });
}

/** The files that a load resolves to, as far as Sass may read them. Custom importers are not asked. */
export function resolveLoad(tracker: DependencyTracker, { url, rule }: Load, from: string): string[] {
  const request: LoadRequest = { url, from, rule: rule === 'import' ? 'import' : 'use' };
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
