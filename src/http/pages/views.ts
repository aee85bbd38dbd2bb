// Decides which links a request's page gets: the site's own, or those of one look.
import path from 'node:path';
import { scheduledLook, sharedLook } from '../../design/looks/choice.ts';
import { extrasOf } from '../../design/stored.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own } from '../../shared/keyed.ts';
import { inLook } from '../../shared/look-path.ts';
import { decodePath } from '../../shared/paths.ts';
import type { Context } from '../../shared/types/index.ts';
import type { Catalog, Link } from '../../site/links/catalog.ts';
import type { Theme } from '../../theme.ts';
import type { HttpOptions } from '../options.ts';
import { firstOf, isBelow, pathOf } from '../request.ts';
import { shareTokenOf } from '../share.ts';
import type { PageRequest, ReadonlyHead } from './adapter.ts';
import { Integrity } from './integrity.ts';
import { OwnLinks, stampOf, type ThemeLocation } from './own-links.ts';

/** The two parts of a site, each with its own stylesheets. */
type Area = Exclude<Context, 'none'>;

/** The links of the site or of one look, indexed for rewriting pages. */
export interface View {
  readonly look: string | undefined;
  /** Whether the request has come by a share link. */
  readonly isShared: boolean;
  /** The links by each URL path under which we serve them. */
  readonly links: ReadonlyMap<string, Link>;
  /** The links by each URL in their pairs' `linkedAs`. */
  readonly linkedAs: ReadonlyMap<string, Link>;
  /** Finds the links by the URLs under which the host serves their files. */
  readonly ownLinks: OwnLinks;
  /** The mirrored sheet that takes a link's place on a right-to-left page. */
  readonly mirrors: ReadonlyMap<Link, Link>;
  /** The links that are added to a page which lacks them. */
  readonly wanted: Readonly<Record<Area, readonly Link[]>>;
  /** Changes whenever a page would be rewritten differently. */
  readonly fingerprint: string;
}

/** Builds each view on first use, and again when the links change. A cached page is valid only for its own view. */
export class Views {
  readonly integrity: Integrity;
  readonly #theme: Theme;
  readonly #http: HttpOptions;
  readonly #byLook = new Map<string | undefined, View>();
  /** The catalog that those views were built from. */
  #catalog: Catalog | undefined;

  constructor(theme: Theme, http: HttpOptions) {
    this.#theme = theme;
    this.#http = http;
    this.integrity = new Integrity(theme, () => this.#byLook.clear());
  }

  /**
   * A share link's look comes first, then the one that the option `look` has `named`, and then one that is scheduled
   * for this host and time. Our own admin page is never in a look.
   */
  of(request: PageRequest, named?: unknown): View {
    if (isBelow(this.#http.pagePath, request.url)) return this.#viewFor(undefined);
    const { stored } = this.#theme.snapshot;
    const token = shareTokenOf(request.headers);
    const shared = token && sharedLook(stored, token);
    if (shared) return { ...this.#viewFor(shared), isShared: true };
    if (typeof named === 'string' && own(extrasOf(stored).looks, named)) return this.#viewFor(named);
    return this.#viewFor(scheduledLook(stored, () => hostOf(request)));
  }

  /** The site's links that the page at `url` must have. */
  wantedAt(url: string): readonly Link[] {
    return this.#viewFor(undefined).wanted[areaOf(url, this.#http)];
  }

  /** Learns from the host's response for a stylesheet whether that URL, which a page has left in doubt, is a pair's file. */
  noticeStylesheet(url: string, head: ReadonlyHead): void {
    if (!url.includes('.css') || (head.statusCode !== 200 && head.statusCode !== 304)) return;
    const linked = decodePath(this.#http.basePath + pathOf(url));
    const file = [...this.#byLook.values()]
      .map(({ ownLinks }) => ownLinks.fileBehind(linked, stampOf(head)))
      .find(Boolean);
    if (file) this.noteServed(linked, file);
  }

  /** Notes that the host answers the URL path `url` with this file of the theme. */
  noteServed(url: string, file: string): void {
    if (this.#theme.sightings.noteServed(url, file)) this.#byLook.clear();
  }

  #viewFor(look: string | undefined): View {
    if (this.#catalog !== this.#theme.catalog) this.#byLook.clear();
    this.#catalog = this.#theme.catalog;
    if (!this.#byLook.has(look)) this.#byLook.set(look, this.#build(look));
    return this.#byLook.get(look) as View;
  }

  #build(look: string | undefined): View {
    const { catalog, snapshot, sightings } = this.#theme;
    const all = [...catalog.linksIn(look).values()];
    const links = new Map(all.flatMap((link) => link.paths.map((url) => [url, link] as const)));
    const mirrors = new Map(mirrorsAmong(catalog.linksIn(look)));
    const lookHashes: Link['hash'][] = [];
    // A template may link a look's stylesheet itself. It stays in that look, unless the request has one of its own.
    for (const [name, { id }] of Object.entries(extrasOf(snapshot.stored).looks)) {
      const ofLook = catalog.linksIn(look ?? name);
      // A link that the look does not change is the site's own, and keeps the site's mirror.
      for (const [link, mirror] of mirrorsAmong(ofLook)) if (!mirrors.has(link)) mirrors.set(link, mirror);
      for (const link of ofLook.values()) {
        for (const url of link.paths) links.set(inLook(url, id), link);
        lookHashes.push(link.hash);
      }
    }
    const targets = [...catalog.aliases.keys(), ...catalog.links.keys()];
    const byTarget = new Map(targets.map((target) => [target, catalog.linkOf(target, look) as Link]));
    const added = all.filter(({ exists }) => exists && catalog.autoEnqueue);
    const addedTo = (area: Area): Link[] => added.filter(({ context }) => context === area);
    return {
      look,
      isShared: false,
      links,
      // If two pairs claim a URL, the first one gets it.
      linkedAs: new Map(all.toReversed().flatMap((link) => link.linkedAs?.map((url) => [url, link] as const) ?? [])),
      ownLinks: new OwnLinks(byTarget, this.#location),
      mirrors,
      wanted: { frontend: addedTo('frontend'), admin: addedTo('admin') },
      fingerprint: shortHash(hashOf(JSON.stringify([all, catalog.autoEnqueue, ...lookHashes, ...sightings.served]))),
    };
  }

  get #location(): ThemeLocation {
    const { options, catalog, sightings } = this.#theme;
    const { root, parentRoot = root } = options.engine;
    const { basePath, prefix } = this.#http;
    return {
      folders: [...new Set([options.outputDir, root, parentRoot])],
      name: path.basename(root),
      prefixes: [basePath, basePath + prefix, catalog.publicUrl],
      served: sightings.served,
    };
  }
}

export function areaOf(url: string, { adminPrefix, pagePath }: HttpOptions): Area {
  return isBelow(adminPrefix, url) || isBelow(pagePath, url) ? 'admin' : 'frontend';
}

function mirrorsAmong(links: Catalog['links']): [Link, Link][] {
  return [...links.values()].flatMap((link): [Link, Link][] => {
    const mirror = link.direction ? undefined : links.get(link.mirrors?.[0] ?? '');
    return mirror ? [[link, mirror]] : [];
  });
}

function hostOf({ hostname, headers }: PageRequest): string {
  return (hostname || firstOf(headers.host ?? headers[':authority']) || '').toLowerCase().replace(/\.?(:\d+)?$/, '');
}
