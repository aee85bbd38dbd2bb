// Which links a request's page gets: the site's own, or those of one look.
import { hashOf, shortHash } from '../../shared/hash.ts';
import type { Context } from '../../shared/types/index.ts';
import type { Snapshot } from '../../theme/config/snapshot.ts';
import { own } from '../../theme/design/changes.ts';
import { extrasOf } from '../../theme/design/stored.ts';
import { scheduledLook, sharedLook } from '../../theme/looks/choice.ts';
import { inLook } from '../../theme/looks/variants.ts';
import type { Catalog, Link } from '../../theme/status/catalog.ts';
import { firstOf } from '../origin.ts';
import { shareTokenOf } from '../share.ts';
import type { PageRequest } from './message.ts';

/** The two parts of a site, each with its own stylesheets. */
export type Area = Exclude<Context, 'none'>;

/** The links of the site or of a look, prepared for rewriting pages. */
export interface View {
  readonly look: string | undefined;
  /** Whether the request has come by a share link. */
  readonly isShared: boolean;
  /** By each URL path under which a template may have linked a pair. */
  readonly links: ReadonlyMap<string, Link>;
  readonly wanted: Readonly<Record<Area, readonly Link[]>>;
  readonly fingerprint: string;
}

/** The views of one catalog. Each is prepared when it is first asked for. */
export class Views {
  readonly catalog: Catalog;
  readonly #stored: Snapshot['stored'];
  readonly #prepared = new Map<string | undefined, View>();

  constructor(catalog: Catalog, { stored }: Snapshot) {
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

  /** The view of the look with this name, or of the site. */
  in(look: string | undefined): View {
    const view = this.#prepared.get(look) ?? this.#prepare(look);
    this.#prepared.set(look, view);
    return view;
  }

  #prepare(look: string | undefined): View {
    const { catalog } = this;
    const all = [...catalog.linksIn(look).values()];
    const links = new Map(all.flatMap((link) => link.paths.map((path) => [path, link] as const)));
    // A template may ask for a look itself. That stands, unless the request has one.
    const hashes = Object.entries(extrasOf(this.#stored).looks).flatMap(([name, { id }]) =>
      [...catalog.linksIn(look ?? name).values()].map((link) => {
        for (const path of link.paths) links.set(inLook(path, id), link);
        return link.hash;
      }),
    );
    const added = all.filter(({ exists }) => exists && catalog.autoEnqueue);
    const addedTo = (context: Context): Link[] => added.filter((link) => link.context === context);
    const fingerprint = shortHash(hashOf(JSON.stringify([all, catalog.autoEnqueue, ...hashes])));
    return {
      look,
      isShared: false,
      links,
      wanted: { frontend: addedTo('frontend'), admin: addedTo('admin') },
      fingerprint,
    };
  }
}

function hostOf({ hostname, headers }: PageRequest): string {
  return (hostname || firstOf(headers.host ?? headers[':authority']) || '').toLowerCase().replace(/\.?(:\d+)?$/, '');
}
