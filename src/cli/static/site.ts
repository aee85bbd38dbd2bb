import fs from 'node:fs';
import path from 'node:path';
import { Disk, realPath } from '../../files/disk.ts';
import { isAsset } from '../../shared/media-type.ts';
import { isInside, relative } from '../../shared/paths.ts';
import type { ResolvedOptions } from '../../site/config/options.ts';

/** What a browser loads besides images and fonts. It is an allowlist, so that an unknown kind of source stays private. */
const FOR_BROWSERS = /\.(html?|css|m?js|json|webmanifest|wasm|mp[34]|webm|og[gv]|wav|vtt|pdf)$/i;
/** Scripts and data that are, by convention, for a server or a build tool. */
const TOOLING = /^(server|gulpfile|gruntfile|package(-lock)?|composer|[jt]sconfig|.+\.config)(\.\w+)?\.(m?js|json)$/i;
/** Front matter, and the tags of template languages that run on a server. */
const TEMPLATE_SYNTAX = /^---|<\?(php|=)|<%|\{%|\{\{-?\s*(>|(partial|define|block)\s+")/;
/** Elements in which a finished page may quote such syntax, and still be no template. */
const QUOTING = /<(script|pre|code|textarea)\b[\s\S]*?<\/\1>/gi;
/** Folders whose pages are not the theme's own. */
const FOREIGN = /^(\..*|node_modules|bower_components|vendors?|coverage|tests?)$/;
const BUILT = /(^|\/)(dist|build|public|_site|www|html)\//;
const INDEX = /(^|\/)index\.html?$/i;
const MAX_DEPTH = 3;

/** Whether `file` is HTML, by its extension. */
export function isHtml(file: string): boolean {
  return /\.html?$/i.test(file);
}

/** A theme's own pages and the files that they load. Paths are relative to the theme, and nothing is cached. */
export class StaticSite {
  readonly #options: ResolvedOptions;

  constructor(options: ResolvedOptions) {
    this.#options = options;
  }

  /** Where `file` is on disk, if it may be shown: in the output folder, in the theme or in its parent. */
  find(file: string): string | undefined {
    if (!isForBrowsers(file)) return undefined;
    const disk = new Disk();
    const dataDir = realPath(this.#options.dataDir);
    for (const folder of this.#folders) {
      // A symbolic link is judged by where it leads.
      const fullPath = realPath(path.join(folder, file));
      const isAllowed =
        isInside(folder, fullPath) && isForBrowsers(relative(folder, fullPath)) && !isInside(dataDir, fullPath);
      if (!isAllowed || !disk.stat(fullPath)?.isFile()) continue;
      if (!isHtml(file) || !TEMPLATE_SYNTAX.test(textOf(fullPath).replace(QUOTING, ''))) return fullPath;
    }
    return undefined;
  }

  /** The page to begin with: an index before any other, then the nearest to the top, then a built one. */
  frontPage(): string | undefined {
    const pages = this.#folders.flatMap((folder) => htmlFilesIn(folder));
    pages.sort(
      (a, b) =>
        Number(INDEX.test(b)) - Number(INDEX.test(a)) ||
        a.split('/').length - b.split('/').length ||
        Number(BUILT.test(b)) - Number(BUILT.test(a)),
    );
    return pages.find((page) => {
      const fullPath = this.find(page);
      // A fragment, such as a block theme's template, is not a page.
      return fullPath !== undefined && /<(!doctype|html|head|body|link)[\s>]/i.test(textOf(fullPath));
    });
  }

  get #folders(): string[] {
    const { outputDir, engine } = this.#options;
    return [...new Set([outputDir, engine.root, engine.parentRoot ?? engine.root].map(realPath))];
  }
}

/** Names that start with a dot are refused, which includes `..`. */
function isForBrowsers(file: string): boolean {
  if (/(^|\/)[./]|[\\\0]/.test(file) || TOOLING.test(path.posix.basename(file))) return false;
  return FOR_BROWSERS.test(file) || isAsset(file);
}

function htmlFilesIn(root: string, folder = '', depth = 0): string[] {
  try {
    return fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const file = folder + entry.name;
      if (!entry.isDirectory()) return isHtml(file) ? [file] : [];
      return depth < MAX_DEPTH && !FOREIGN.test(entry.name) ? htmlFilesIn(root, `${file}/`, depth + 1) : [];
    });
  } catch {
    // A folder that is missing or cannot be read has no pages to show.
    return [];
  }
}

/** The text of `file`, which is empty if it cannot be read. */
function textOf(file: string): string {
  try {
    return fs.readFileSync(file, 'latin1');
  } catch {
    return '';
  }
}
