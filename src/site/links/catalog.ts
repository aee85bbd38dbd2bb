import path from 'node:path';
import { Disk } from '../../files/disk.ts';
import { escapeHtml } from '../../shared/escape.ts';
import { shortHash } from '../../shared/hash.ts';
import { encodePart, encodePath } from '../../shared/paths.ts';
import type { Context, Pair } from '../../shared/types/index.ts';
import { type Snapshot, shippedCss, variantsIn } from '../config/snapshot.ts';
import { type ServedFile, servedFilesOf } from './served-files.ts';

/** How one pair is linked. */
export interface Link {
  readonly cssPath: string;
  readonly context: Context;
  readonly media: string | undefined;
  readonly direction?: Pair['direction'];
  /** The `cssPath` of each pair with the same source and context, for the other direction of writing. */
  readonly mirrors?: readonly string[];
  /** The `cssPath` of the pair that has the same CSS under the `.min` name, or under the plain one. */
  readonly sibling?: string | undefined;
  readonly linkedAs?: Pair['linkedAs'];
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
    const { records, settings, outputDir } = snapshot;
    this.#snapshot = snapshot;
    this.#cdnUrl = cdnUrl;
    const disk = new Disk();
    this.autoEnqueue = settings.autoEnqueue;
    this.publicUrl = publicUrl;
    const prefixes = [...new Set([publicUrl, cdnUrl.replace(/^.*?\/\/[^/]*/, '') + publicUrl])];
    const sources = new Map(records.map(({ pair }) => [pair.cssPath, pair.scssPath]));
    const [links, aliases] = [new Map<string, Link>(), new Map<string, Link>()];
    for (const { pair, output } of records) {
      const { cssPath, context, media, direction, linkedAs } = pair;
      // Before the first good build, the CSS that came with the theme is better than none.
      const {
        path: file = cssPath,
        hash = disk.hash(shippedCss(snapshot, cssPath, disk) ?? path.join(outputDir, cssPath)),
      } = output.build?.files[0] ?? {};
      // A former path is given up once another pair or somebody's own file is there.
      const former = [...output.formerFiles, ...(output.build?.files.slice(0, 1) ?? [])]
        .filter((one) => !sources.has(one.path) && [null, one.hash].includes(disk.hash(path.join(outputDir, one.path))))
        .map((one) => one.path);
      const paths = [cssPath, ...former].flatMap((one) => prefixes.map((prefix) => `${prefix}/${one}`));
      const mirrors = records.flatMap(({ pair: other, output: { build } }) =>
        other.direction !== direction && other.scssPath === pair.scssPath && other.context === context && build
          ? other.cssPath
          : [],
      );
      const sibling = sources.get(minifiedSibling(cssPath)) === pair.scssPath ? minifiedSibling(cssPath) : undefined;
      const link = {
        cssPath,
        context,
        media,
        direction,
        mirrors,
        sibling,
        linkedAs,
        paths,
        exists: hash !== null,
        ...this.#addressOf(file, hash, pair),
      };
      links.set(cssPath, link);
      for (const one of former) aliases.set(one, link);
    }
    this.links = links;
    this.aliases = aliases;
    this.files = servedFilesOf(snapshot);
  }

  /** The link of the pair that has this `cssPath`, or had it. */
  linkOf(cssPath: string, variant?: string): Link | undefined {
    return this.linksIn(variant).get((this.links.get(cssPath) ?? this.aliases.get(cssPath))?.cssPath ?? '');
  }

  /** The links of the site in a variant. A pair that the variant does not change keeps the site's, as all do for an unknown name. */
  linksIn(name: string | undefined): Catalog['links'] {
    const variant = name === undefined ? undefined : variantsIn(this.#snapshot).get(name);
    if (!variant) return this.links;
    const known = this.#variantLinks.get(variant.name);
    if (known) return known;
    const links = new Map(this.links);
    for (const { pair, output, base } of variant.targets) {
      const [link, sheet] = [links.get(base.pair.cssPath) as Link, output.build?.files[0]];
      if (!sheet || output.build?.contentHash === base.output.build?.contentHash) continue;
      links.set(link.cssPath, { ...link, exists: true, ...this.#addressOf(sheet.path, sheet.hash, pair) });
    }
    this.#variantLinks.set(variant.name, links);
    return links;
  }

  #addressOf(
    file: string,
    hash: string | null,
    { version, media }: Pair,
  ): Pick<Link, 'url' | 'ownUrl' | 'href' | 'tag' | 'hash'> {
    const ownUrl = `${this.publicUrl}/${encodePath(file)}?ver=${encodePart(version)}${hash ? `&h=${encodePart(shortHash(hash))}` : ''}`;
    const url = this.#cdnUrl + ownUrl;
    return { url, ownUrl, href: escapeHtml(url), tag: linkTag(url, media), hash };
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

/** Where browsers find the theme. Neither ends with a slash. */
export interface Address {
  /** The path that the theme is served under. */
  readonly publicUrl: string;
  readonly cdnUrl?: string | undefined;
}
