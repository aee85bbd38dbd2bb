import { useEffect, useState } from 'preact/hooks';
import type { PageState } from '../../src/shared/types/design.ts';

/** The views, in the order of the navigation. */
const VIEWS = ['overview', 'design', 'history'] as const;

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

/** The one of `views` that the address names. */
export function useView(views: readonly View[]): View {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    follow();
    window.addEventListener('hashchange', follow);
    return () => window.removeEventListener('hashchange', follow);
  }, []);
  // Bookmarks may still hold the view's earlier address.
  if (hash === '#/variables') return 'design';
  return views.find((view) => hrefOf(view) === hash) ?? (views[0] as View);
}
