import { useEffect, useState } from 'preact/hooks';

/** The views, in the order of the navigation. */
export const VIEWS = ['overview', 'design', 'history'] as const;

/** The name of a view. */
export type View = (typeof VIEWS)[number];

/** The link to a view. Only the hash differs, so that the page's relative URLs hold everywhere. */
export function hrefOf(view: View): string {
  return view === 'overview' ? '#/' : `#/${view}`;
}

/** The view that the address names. */
export function useView(): View {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    follow();
    window.addEventListener('hashchange', follow);
    return () => window.removeEventListener('hashchange', follow);
  }, []);
  // Bookmarks may still hold the view's earlier address.
  if (hash === '#/variables') return 'design';
  return VIEWS.find((view) => hrefOf(view) === hash) ?? 'overview';
}
