// Which links a request's page gets: the site's own, or those of one look.

import { scheduledLook, sharedLook } from '../../design/looks/choice.ts';
import { extrasOf } from '../../design/stored.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { own } from '../../shared/keyed.ts';
import { inLook } from '../../shared/look-path.ts';
import type { Context } from '../../shared/types/index.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Catalog, Link } from '../../site/links/catalog.ts';
import type { PageRequest } from '../message.ts';
import { firstOf } from '../origin.ts';
import { shareTokenOf } from '../share.ts';
import type { FileStamp } from './file-stamp.ts';
import { OwnLinks, type ThemeLocation } from './own-links.ts';

/** The two parts of a site, each with its own stylesheets. */
export type Area = Exclude<Context, 'none'>;

/** The links of the site or of a look, prepared for rewriting pages. */
export interface View {
  readonly look: string | undefined;
  /** Whether the request has come by a share link. */
  readonly isShared: boolean;
  /** By each of the URL paths under which we serve a pair. */
  readonly links: ReadonlyMap<string, Link>;
  /** By each URL in a pair's `linkedAs`. */
  readonly linkedAs: ReadonlyMap<string, Link>;
  /** For the URLs under which the host serves a pair's file. */
  readonly ownLinks: OwnLinks;
  /** The mirrored sheet that takes a link's place on a right-to-left page. */
  readonly mirrors: ReadonlyMap<Link, Link>;
  readonly wanted: Readonly<Record<Area, readonly Link[]>>;
  readonly fingerprint: string;
}

/** The views of one catalog. Each is prepared when it is first asked for. */
export class Views {
  readonly catalog: Catalog;
  readonly #stored: Snapshot['stored'];
  readonly #location: ThemeLocation;
  readonly #prepared = new Map<string | undefined, View>();

  constructor(catalog: Catalog, { stored }: Snapshot, location: ThemeLocation) {
    this.#location = location;
    this.catalog = catalog;
    this.#stored = stored;
  }

  /** A share link's look comes first, then the one that the host has `named`, and then one that fits host and time. */
  of(request: PageRequest, named: unknown): View {
    const token = shareTokenOf(request.headers);
    const shared = token && sharedLook(this.#stored, token);
    if (shared) return { ...this.in(shared), isShared: true };
    if (typeof named === 'string' && own(extrasOf(this.#stored).looks, named)) return this.in(named);
    return this.in(scheduledLook(this.#stored, () => hostOf(request)));
  }

  /** The pair's file that the host has sent for `url` with `stamp`, if a page has left us in doubt about that URL. */
  fileBehind(url: string, stamp: FileStamp): string | undefined {
    return [...this.#prepared.values()].map(({ ownLinks }) => ownLinks.fileBehind(url, stamp)).find(Boolean);
  }

  /** The view of the look with this name, or of the site. */
  in(look: string | undefined): View {
    const view = this.#prepared.get(look) ?? this.#prepare(look);
    this.#prepared.set(look, view);
    return view;
  }

  #prepare(look: string | undefined): View {
    const { catalog } = this;
    const all = [...catalog.linksIn(look).values()];
    const mirrors = new Map(mirrorsAmong(catalog.linksIn(look)));
    const links = new Map(all.flatMap((link) => link.paths.map((path) => [path, link] as const)));
    // A template may ask for a look itself. That stands, unless the request has one.
    const hashes = Object.entries(extrasOf(this.#stored).looks).flatMap(([name, { id }]) => {
      const inThatLook = catalog.linksIn(look ?? name);
      // A link that the look does not change is the site's own, and keeps the site's mirror.
      for (const [link, mirror] of mirrorsAmong(inThatLook)) if (!mirrors.has(link)) mirrors.set(link, mirror);
      return [...inThatLook.values()].map((link) => {
        for (const path of link.paths) links.set(inLook(path, id), link);
        return link.hash;
      });
    });
    const targets = [...catalog.aliases.keys(), ...catalog.links.keys()];
    const byTarget = new Map(targets.map((target) => [target, catalog.linkOf(target, look) as Link]));
    const linkedAs = all.toReversed().flatMap((link) => link.linkedAs?.map((url) => [url, link] as const) ?? []);
    const added = all.filter(({ exists }) => exists && catalog.autoEnqueue);
    const addedTo = (context: Context): Link[] => added.filter((link) => link.context === context);
    const fingerprint = shortHash(
      hashOf(JSON.stringify([all, catalog.autoEnqueue, ...hashes, ...this.#location.served])),
    );
    return {
      look,
      isShared: false,
      links,
      linkedAs: new Map(linkedAs),
      ownLinks: new OwnLinks(byTarget, this.#location),
      mirrors,
      wanted: { frontend: addedTo('frontend'), admin: addedTo('admin') },
      fingerprint,
    };
  }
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
