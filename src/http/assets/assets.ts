import type { IncomingHttpHeaders } from 'node:http';
import { Disk } from '../../files/disk.ts';
import { shortHash } from '../../shared/hash.ts';
import { decodePath } from '../../shared/paths.ts';
import { withTimeout } from '../../shared/timeout.ts';
import { publicPlaces } from '../../theme/config/public-files.ts';
import type { Theme } from '../../theme/theme.ts';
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
  /** The files of the published builds, by hash. They are never evicted. */
  #published = new Map<string, Content>();
  /** Earlier builds, and the theme's own files. */
  readonly #recent = new ContentCache();
  #recompressTimer: NodeJS.Timeout | undefined;

  /** `prefix` is the path that requests start with, with no slash at the end. */
  constructor(theme: Theme, prefix: string) {
    this.#theme = theme;
    this.#prefix = `${prefix}/`;
    // What cannot be loaded now is tried again when it is asked for.
    theme.on('change', () => void this.preload().catch(() => undefined));
  }

  /** Loads the published builds into memory, and drops those that are no longer published. */
  async preload(): Promise<void> {
    const published = new Map<string, Content>();
    for (const entry of this.#theme.catalog.files.values()) {
      const content = entry.published && this.#published.get(entry.hash);
      if (content) published.set(entry.hash, content);
    }
    this.#published = published;
    // One query for each build, since a build can have hundreds of assets.
    for (const { build } of this.#theme.snapshot.records.map(({ output }) => output)) {
      if (!build || build.files.every(({ hash }) => published.has(hash))) continue;
      for (const [hash, bytes] of await this.#theme.store.contents(build.id)) {
        if (!published.has(hash)) published.set(hash, this.#recent.get(hash) ?? new Content(bytes, hash));
        this.#recent.delete(hash);
      }
    }
    clearTimeout(this.#recompressTimer);
    this.#recompressTimer = setTimeout(() => void this.#recompress(published), RECOMPRESS_DELAY_MS).unref();
  }

  /** Compresses one file at a time, to leave the thread pool free for the host. */
  async #recompress(published: ReadonlyMap<string, Content>): Promise<void> {
    for (const [file, { hash }] of this.#theme.catalog.files) {
      if (file.endsWith('.css') && published === this.#published) await published.get(hash)?.recompress();
    }
  }

  /** The file that `url` asks for, if it may be ours. The host handles any other request, even under our path. */
  claim(url: string): AssetRequest | undefined {
    const asset = this.parse(url);
    if (!asset) return undefined;
    const { file, h } = asset;
    const mayBeNewBuild = h !== undefined && file.endsWith('.css');
    const { files, aliases } = this.#theme.catalog;
    return mayBeNewBuild || files.has(file) || aliases.has(file) || this.#findOnDisk(file) ? asset : undefined;
  }

  parse(url: string): AssetRequest | undefined {
    if (!url.startsWith(this.#prefix)) return undefined;
    const query = url.indexOf('?');
    const file = url.slice(this.#prefix.length, query < 0 ? undefined : query);
    return { file: file.includes('%') ? decodePath(file) : file, h: /[?&]h=([\da-f]{12})(?:&|$)/.exec(url)?.[1] };
  }

  /** The response from memory, which is what nearly every request gets. */
  respondNow(
    { file, h }: AssetRequest,
    headers: IncomingHttpHeaders,
  ): HttpResponse | Promise<HttpResponse> | undefined {
    const { files, aliases } = this.#theme.catalog;
    const entry = files.get(file);
    const renamed = !entry?.published && !entry?.kept.has(h ?? '') && aliases.get(file);
    if (renamed)
      return { status: 302, headers: { location: renamed.url, 'cache-control': 'no-cache' }, body: undefined };
    const hash = h === undefined ? entry?.hash : entry?.kept.get(h);
    const content = hash && (this.#published.get(hash) ?? this.#recent.get(hash));
    return content ? content.respond(headers, headersFor(file, h !== undefined)) : undefined;
  }

  /** The response from the store or the disk, or null if there is no such file. */
  async respond({ file, h }: AssetRequest, headers: IncomingHttpHeaders): Promise<HttpResponse | null> {
    const found =
      (await withTimeout(STORE_WAIT_MS, this.#fromBuilds(file, h))) ??
      this.#published.get(this.#theme.catalog.files.get(file)?.hash ?? '') ??
      (await this.#fromDisk(file));
    return found?.respond(headers, headersFor(file, shortHash(found.hash) === h)) ?? null;
  }

  async #fromBuilds(file: string, h: string | undefined): Promise<Content | null> {
    const theme = this.#theme;
    // Another process may have published this a moment ago. If the store is down, what we know still counts.
    if (h && file.endsWith('.css') && !theme.catalog.files.get(file)?.kept.has(h))
      await theme.refresh().catch(() => undefined);
    const entry = theme.catalog.files.get(file);
    if (!entry) return null;
    for (const hash of new Set([entry.kept.get(h ?? '') ?? entry.hash, entry.hash])) {
      const content = await this.#stored(hash).catch(() => null);
      if (content) return content;
    }
    return null;
  }

  async #stored(hash: string): Promise<Content | null> {
    const known = this.#published.get(hash) ?? this.#recent.get(hash);
    if (known) return known;
    const bytes = await this.#theme.store.content(hash);
    return bytes && this.#recent.remember(bytes, hash);
  }

  async #fromDisk(file: string): Promise<Content | null> {
    const disk = new Disk();
    const place = this.#findOnDisk(file, disk);
    return place ? this.#recent.ofFile(place, disk) : null;
  }

  #findOnDisk(file: string, disk = new Disk()): string | undefined {
    const { snapshot, options } = this.#theme;
    if (snapshot.records.some(({ pair }) => pair.scssPath === file)) return undefined;
    return publicPlaces(options, file).find((place) => disk.stat(place)?.isFile());
  }
}
