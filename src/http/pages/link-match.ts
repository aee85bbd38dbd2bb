import { decodePath } from '../../shared/paths.ts';
import type { Link } from '../../site/links/catalog.ts';
import type { FileStamp } from './file-stamp.ts';
import type { Destination } from './page-urls.ts';
import type { View } from './views.ts';

/** The pair that a page's link leads to, or may lead to. */
export interface LinkMatch {
  readonly link: Link;
  /** How we know: by an `address` that we serve or were told, by the theme's `file`, or only by its `name`. */
  readonly by: 'address' | 'file' | 'name';
  /** The page's link as `linkedAs` would have it. */
  readonly url: string;
  /** The host that the link is to keep, since it stands in front of us. */
  readonly otherOrigin?: string | undefined;
}

/** The pair behind a link to `target`, on the page at `path`. */
export function matchLink(
  target: Destination,
  { view, path, stamp }: { readonly view: View; readonly path: string; readonly stamp: FileStamp },
): LinkMatch | undefined {
  const file = decodePath(target.path);
  const host = target.otherOrigin?.replace(/^https?:/, '') ?? '';
  const url = host + file;
  const told = view.linkedAs.get(url);
  if (told) return { link: told, by: 'address', url };

  const ours = view.links.get(file);
  if (ours) {
    // We assume that another host with the same path is a CDN in front of us.
    const isOurCdn = ours.url !== ours.ownUrl && ours.url.replace(/^https?:/, '').startsWith(`${host}/`);
    return { link: ours, by: 'address', url, otherOrigin: isOurCdn ? undefined : target.otherOrigin };
  }
  const match = view.ownLinks.find(file, path, stamp);
  return match && { link: match.link, by: match.isSure && !host ? 'file' : 'name', url };
}
