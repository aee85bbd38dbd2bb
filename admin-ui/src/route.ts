import { useEffect, useState } from 'preact/hooks';
import type { PageState } from '../../src/shared/types/design.ts';

/** The views, in the order of the navigation. */
const VIEWS = ['overview', 'design', 'history'] as const;
const LOOK_PREFIX = '#/design/looks/';

/** The name of a view. */
export type View = (typeof VIEWS)[number];

/** The views that a role may use. The first is where it starts. */
export function viewsFor(role: PageState['role']): readonly View[] {
  return role === 'admin' ? VIEWS : ['design', 'history'];
}

/** The link to a view. Only the hash differs, so that the page's relative URLs hold everywhere. */
export function hrefOf(view: View): string {
  return view === 'overview' ? '#/' : `#/${view}`;
}

/** The link to a look's card in the Design view. */
export function hrefOfLook(name: string): string {
  return LOOK_PREFIX + encodeURIComponent(name);
}

/** Whether the address leads to a look's card. */
export function leadsToLook(hash = location.hash): boolean {
  return hash.startsWith(LOOK_PREFIX);
}

/** The one of `views` that the address names. */
export function useView(views: readonly View[]): View {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    follow();
    window.addEventListener('hashchange', follow);
    return () => window.removeEventListener('hashchange', follow);
  }, []);
  if (leadsToLook(hash)) return 'design';
  // Bookmarks may still hold the view's earlier address.
  if (hash === '#/variables') return 'design';
  return views.find((view) => hrefOf(view) === hash) ?? (views[0] as View);
}
