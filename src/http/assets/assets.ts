import type { IncomingHttpHeaders } from 'node:http';
import path from 'node:path';
import { extrasOf } from '../../design/stored.ts';
import { Disk } from '../../files/disk.ts';
import { shortHash } from '../../shared/hash.ts';
import { lookIdIn, withoutLook } from '../../shared/look-path.ts';
import { decodePath } from '../../shared/paths.ts';
import { withTimeout } from '../../shared/timeout.ts';
import { publicLocations } from '../../site/config/public-files.ts';
import type { Link } from '../../site/links/catalog.ts';
import { linkedOutputs } from '../../site/links/served-files.ts';
import type { Theme } from '../../theme.ts';
import { pathOf } from '../request.ts';
import { Content, type HttpResponse, headersFor } from './content.ts';
import { ContentCache } from './content-cache.ts';

/** The wait before the best compression. While someone is editing, builds are replaced too soon to be worth it. */
const RECOMPRESS_DELAY_MS = 2000;
/** How long a visitor waits for the store before getting the CSS that is in memory. */
const STORE_WAIT_MS = 2000;

/** A request for a file of the theme. `h` is the hash that its URL claims. */
export interface AssetRequest {
  readonly file: string;
  readonly h: string | undefined;
}

/** The files under `publicPath`. Published builds are served from memory; images and fonts come from the theme. */
export class Assets {
  readonly #theme: Theme;
  readonly #prefix: string;
  /** The files of the builds that pages link, by hash. They are never evicted, so they outlast a store that is down. */
  #published = new Map<string, Content>();
  /** Earlier builds, and the theme's own files. */
  readonly #recent = new ContentCache();
  #recompressTimer: NodeJS.Timeout | undefined;
  #claimsOnlyLinked = false;

  /** `prefix` is the path that requests start with, with no slash at the end. */
  constructor(theme: Theme, prefix: string) {
    this.#theme = theme;
    this.#prefix = `${prefix}/`;
    // What cannot be loaded now is tried again when it is asked for.
    theme.on('change', () => void this.preload().catch(() => undefined));
  }

  /** Loads the builds that pages link into memory, those of the looks too. The others become evictable. */
  async preload(): Promise<void> {
    const { snapshot, store } = this.#theme;
    const builds = linkedOutputs(snapshot).flatMap(({ build }) => build ?? []);
    const needed = new Set(builds.flatMap(({ files }) => files.map(({ hash }) => hash)));
    const published = new Map<string, Content>();
    for (const [hash, content] of this.#published) (needed.has(hash) ? published : this.#recent).set(hash, content);
    this.#published = published;
    // One query for each build, since a build can have hundreds of assets.
    for (const { id, files } of builds) {
      if (files.every(({ hash }) => published.has(hash))) continue;
      for (const [hash, bytes] of await store.contents(id)) {
        if (!published.has(hash)) published.set(hash, this.#recent.get(hash) ?? new Content(bytes, hash));
        this.#recent.delete(hash);
      }
      // A later call has taken over.
      if (published !== this.#published) return;
    }
    clearTimeout(this.#recompressTimer);
    this.#recompressTimer = setTimeout(() => void this.#recompress(published), RECOMPRESS_DELAY_MS).unref();
  }

  /** Compresses the site's own stylesheets one at a time, to leave the thread pool free for the host. */
  async #recompress(published: ReadonlyMap<string, Content>): Promise<void> {
    for (const { hash } of this.#theme.catalog.links.values()) {
      if (hash && published === this.#published) await published.get(hash)?.recompress();
    }
  }

  /** For the proxy. If `publicPath` is the root, our route takes only the URLs that we link, and the site gets the rest. */
  shareRoot(): void {
    this.#claimsOnlyLinked = this.#prefix === '/';
  }

  /** The file that `url` asks for, if our route takes it. The host handles any other request, even under our path. */
  claim(url: string): AssetRequest | undefined {
    const asset = this.#claimsOnlyLinked && this.parse(url);
    if (asset && asset.h === undefined) return this.#currentLink(asset)?.exists ? asset : undefined;
    return this.find(url);
  }

  /** The file that `url` asks for, if we have it or another server may just have published it. */
  find(url: string): AssetRequest | undefined {
    const asset = this.parse(url);
    if (!asset) return undefined;
    const { file, h } = asset;
    const mayBeNewBuild = h !== undefined && file.endsWith('.css');
    const isKnown = mayBeNewBuild || this.#theme.catalog.files.get(file)?.hash || this.#currentLink(asset)?.exists;
    return isKnown || this.#findOnDisk(file) ? asset : undefined;
  }

  /** The file that `url` asks for, if it is under `publicPath`. */
  parse(url: string): AssetRequest | undefined {
    if (!url.startsWith(this.#prefix)) return undefined;
    const file = pathOf(url).slice(this.#prefix.length);
    return { file: file.includes('%') ? decodePath(file) : file, h: /[?&]h=([\da-f]{12})(?:&|$)/.exec(url)?.[1] };
  }

  /** The response from memory, which is what nearly every request gets. If it is undefined, ask `respond`. */
  respondNow(
    { file, h }: AssetRequest,
    headers: IncomingHttpHeaders,
  ): HttpResponse | Promise<HttpResponse> | undefined {
    const entry = this.#theme.catalog.files.get(file);
    const hash = h === undefined ? entry?.hash : entry?.kept.get(h);
    const content = hash && (this.#published.get(hash) ?? this.#recent.get(hash));
    return content ? content.respond(headers, headersFor(file, h !== undefined)) : undefined;
  }

  /**
   * The response from the store or the disk, or null if there is no such file. A URL gets its own bytes while they are
   * kept, and after that the current ones, which a cache must revalidate.
   */
  async respond(asset: AssetRequest, headers: IncomingHttpHeaders): Promise<HttpResponse | null> {
    const { file, h } = asset;
    const own = h && (await this.#ownContent(file, h));
    if (own) return own.respond(headers, headersFor(file, true));

    const { files, publicUrl } = this.#theme.catalog;
    const link = files.get(file)?.hash ? undefined : this.#currentLink(asset);
    const current = link ? decodePath(pathOf(link.ownUrl).slice(publicUrl.length + 1)) : file;
    // A stylesheet's relative URLs are right only in its own folder, so a pair that has moved is redirected to.
    if (link && path.posix.dirname(current) !== path.posix.dirname(file))
      return { status: 302, headers: { location: link.url, 'cache-control': 'no-cache' }, body: undefined };
    // The site's own CSS stands in for that of a look which cannot be loaded, or whose pair has been removed.
    for (const one of new Set([current, withoutLook(current), file])) {
      const found =
        (await withTimeout(STORE_WAIT_MS, this.#stored(files.get(one)?.hash))) ?? (await this.#fromDisk(one));
      if (found) return found.respond(headers, headersFor(file, false));
    }
    return null;
  }

  /** The content that the URL was made for, if the disk or the store still has it. */
  async #ownContent(file: string, h: string): Promise<Content | null | undefined> {
    const onDisk = await this.#fromDisk(file);
    if (onDisk && shortHash(onDisk.hash) === h) return onDisk;
    const theme = this.#theme;
    const keptHash = (): string | undefined => theme.catalog.files.get(file)?.kept.get(h);
    // Another process may have published this a moment ago. If the store is down, what we know still counts.
    const refreshed = file.endsWith('.css') && !keptHash() ? theme.refresh().catch(() => undefined) : Promise.resolve();
    return withTimeout(
      STORE_WAIT_MS,
      refreshed.then(() => this.#stored(keptHash())),
    );
  }

  /** The current link of the pair that has or had this path: in the same look while that exists, else the site's own. */
  #currentLink({ file, h }: AssetRequest): Link | undefined {
    if (!file.endsWith('.css')) return undefined;
    const { catalog, snapshot } = this.#theme;
    const [target, lookId] = [withoutLook(file), lookIdIn(file)];
    const look = lookId && Object.entries(extrasOf(snapshot.stored).looks).find(([, { id }]) => id === lookId)?.[0];
    // Somebody's own file may be at a former target by now. Only a URL with `h` is surely one that we linked.
    return catalog.linkOf((h && catalog.files.get(target)?.cssPath) || target, look);
  }

  /** Null if the content is not kept, or the store is down. */
  async #stored(hash: string | undefined): Promise<Content | null> {
    if (!hash) return null;
    const known = this.#published.get(hash) ?? this.#recent.get(hash);
    if (known) return known;
    const bytes = await this.#theme.store.content(hash).catch(() => null);
    return bytes && this.#recent.remember(bytes, hash);
  }

  async #fromDisk(file: string): Promise<Content | null> {
    const disk = new Disk();
    const fullPath = this.#findOnDisk(file, disk);
    return fullPath ? this.#recent.ofFile(fullPath, disk) : null;
  }

  #findOnDisk(file: string, disk = new Disk()): string | undefined {
    const { snapshot, options } = this.#theme;
    if (snapshot.targets.some(({ pair }) => pair.scssPath === file)) return undefined;
    return publicLocations(options, file).find((fullPath) => disk.stat(fullPath)?.isFile());
  }
}
