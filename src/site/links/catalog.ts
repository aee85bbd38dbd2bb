import path from 'node:path';
import { Disk } from '../../files/disk.ts';
import { escapeHtml } from '../../shared/escape.ts';
import { shortHash } from '../../shared/hash.ts';
import { encodePart, encodePath } from '../../shared/paths.ts';
import { remember } from '../../shared/remember.ts';
import type { Context, Pair } from '../../shared/types/index.ts';
import { type Snapshot, shippedCss, variantsIn } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import { type ServedFile, servedFilesOf } from './served-files.ts';

/** Where browsers find the theme. Neither ends with a slash. */
export interface Address {
  /** The path that the theme is served under. */
  readonly publicUrl: string;
  readonly cdnUrl?: string | undefined;
}

/** How one pair is linked. */
export interface Link extends Pick<Pair, 'cssPath' | 'context' | 'media' | 'direction' | 'linkedAs'> {
  /** The `cssPath` of each built pair with the same source and context, for the other direction of writing. */
  readonly mirrors?: readonly string[];
  /** The `cssPath` of the pair that has the same source under the `.min` name, or under the plain one. */
  readonly sibling?: string | undefined;
  readonly url: string;
  /** The same without the CDN in front. */
  readonly ownUrl: string;
  /** The URL paths by which a page may name it, decoded: with and without the CDN's prefix, and its former paths. */
  readonly paths: readonly string[];
  /** `url`, escaped for an attribute. */
  readonly href: string;
  readonly tag: string;
  /** The hash of the CSS behind the URL. */
  readonly hash: string | null;
  /** Whether there is any CSS behind the URL yet. */
  readonly exists: boolean;
}

/** What visitors are given, held in memory: the links of the pairs, and the hashes of the files behind them. */
export class Catalog {
  readonly links: ReadonlyMap<string, Link>;
  /** The links of renamed pairs by their other paths, which templates and cached pages may still name. */
  readonly aliases: ReadonlyMap<string, Link>;
  readonly files: ReadonlyMap<string, ServedFile>;
  readonly autoEnqueue: boolean;
  readonly publicUrl: string;

  readonly #snapshot: Snapshot;
  readonly #cdnUrl: string;
  readonly #variantLinks = new Map<string, Catalog['links']>();

  constructor(snapshot: Snapshot, { publicUrl, cdnUrl = '' }: Address) {
    this.#snapshot = snapshot;
    this.#cdnUrl = cdnUrl;
    this.autoEnqueue = snapshot.settings.autoEnqueue;
    this.publicUrl = publicUrl;
    const disk = new Disk();
    const [links, aliases] = [new Map<string, Link>(), new Map<string, Link>()];
    for (const target of snapshot.targets) {
      const formerPaths = formerPathsOf(snapshot, target, disk);
      const link = this.#linkTo(target, formerPaths, disk);
      links.set(link.cssPath, link);
      for (const former of formerPaths) aliases.set(former, link);
    }
    this.links = links;
    this.aliases = aliases;
    this.files = servedFilesOf(snapshot);
  }

  /** The link of the pair that has this `cssPath`, or had it. */
  linkOf(cssPath: string, variant?: string): Link | undefined {
    return this.linksIn(variant).get((this.links.get(cssPath) ?? this.aliases.get(cssPath))?.cssPath ?? '');
  }

  /** The links of the site in a variant. An unknown name gives the site's own. */
  linksIn(name: string | undefined): Catalog['links'] {
    const variant = name === undefined ? undefined : variantsIn(this.#snapshot).get(name);
    if (!variant) return this.links;
    return remember(this.#variantLinks, variant.name, () => {
      const links = new Map(this.links);
      for (const { pair, output, base } of variant.targets) {
        const [link, sheet] = [links.get(base.pair.cssPath) as Link, output.build?.files[0]];
        // A pair that the variant does not change keeps the site's URL, which browsers may have cached.
        if (!sheet || output.build?.contentHash === base.output.build?.contentHash) continue;
        links.set(link.cssPath, { ...link, ...this.#addressOf(sheet.path, sheet.hash, pair) });
      }
      return links;
    });
  }

  /** The `<link>` tags that a page of this context and direction gets. */
  tagsFor(context: Context, isRtl: boolean, variant?: string): string {
    const links = [...this.linksIn(variant).values()].filter((link) => link.context === context && suits(link, isRtl));
    return links.map(({ tag }) => tag).join('\n');
  }

  #linkTo({ pair, output }: Target, formerPaths: readonly string[], disk: Disk): Link {
    const { cssPath, context, media, direction, linkedAs } = pair;
    const { targets, outputDir } = this.#snapshot;
    const sameSource = targets.filter((other) => other.pair.scssPath === pair.scssPath);
    const mirrors = sameSource
      .filter((other) => other.output.build && other.pair.direction !== direction && other.pair.context === context)
      .map((other) => other.pair.cssPath);
    const sibling = sameSource.find((other) => other.pair.cssPath === minifiedSibling(cssPath))?.pair.cssPath;
    const cdnPath = this.#cdnUrl.replace(/^.*?\/\/[^/]*/, '');
    const prefixes = [...new Set([this.publicUrl, cdnPath + this.publicUrl])];
    const paths = [cssPath, ...formerPaths].flatMap((one) => prefixes.map((prefix) => `${prefix}/${one}`));
    // Before the first good build, the CSS that came with the theme is better than none.
    const sheet = output.build?.files[0];
    const hash = sheet?.hash ?? disk.hash(shippedCss(this.#snapshot, cssPath, disk) ?? path.join(outputDir, cssPath));
    const address = this.#addressOf(sheet?.path ?? cssPath, hash, pair);
    return { cssPath, context, media, direction, linkedAs, mirrors, sibling, paths, ...address };
  }

  #addressOf(
    file: string,
    hash: string | null,
    { version, media }: Pair,
  ): Pick<Link, 'url' | 'ownUrl' | 'href' | 'tag' | 'hash' | 'exists'> {
    const hashParameter = hash ? `&h=${encodePart(shortHash(hash))}` : '';
    const ownUrl = `${this.publicUrl}/${encodePath(file)}?ver=${encodePart(version)}${hashParameter}`;
    const url = this.#cdnUrl + ownUrl;
    return { url, ownUrl, href: escapeHtml(url), tag: linkTag(url, media), hash, exists: hash !== null };
  }
}

/** Whether a page that is written in this direction gets `link`, unless its template has chosen otherwise. */
export function suits({ direction, mirrors }: Link, isRtl: boolean): boolean {
  return direction === 'rtl' ? isRtl : !isRtl || !mirrors?.length;
}

/** The `.min` name of a stylesheet, or the plain name of one that has it. */
export function minifiedSibling(file: string): string {
  return file.replace(/(\.min)?\.css$/, (_, min) => (min ? '.css' : '.min.css'));
}

/** The tag that links the stylesheet at `url`. `attributes` is more markup for it, with a space in front. */
export function linkTag(url: string, media?: string, attributes = ''): string {
  return `<link rel="stylesheet" href="${escapeHtml(url)}"${media ? ` media="${escapeHtml(media)}"` : ''}${attributes}>`;
}

/** The paths that a pair has left. One is given up once another pair, or somebody's own file, is there. */
function formerPathsOf({ targets, outputDir }: Snapshot, { output }: Target, disk: Disk): string[] {
  return [...output.formerFiles, ...(output.build?.files.slice(0, 1) ?? [])]
    .filter((file) => !targets.some(({ pair }) => pair.cssPath === file.path))
    .filter((file) => [null, file.hash].includes(disk.hash(path.join(outputDir, file.path))))
    .map((file) => file.path);
}
