import { useEffect, useState } from 'preact/hooks';
import type { PairStatus } from '../../../src/shared/types/index.ts';
import { linksTo } from '../links.ts';
import type { Theme } from '../theme.ts';
import { showSiteDesign } from './site-design.ts';

/** The page of the site that the frame shows. */
export interface Frame {
  /** Where the admin last sent the frame. The number tells two visits to one address apart. */
  readonly visit: { readonly number: number; readonly url: URL };
  /** Where the frame is now. */
  readonly address: URL;
  /** Whether the page can show a draft, and if not, why. */
  readonly framing: 'possible' | 'forbidden' | 'unlinked';
  /** Null while a visit loads, and where the page is closed to us. */
  readonly page: Document | null;
  /** The pairs that the page links. */
  readonly linked: readonly PairStatus[];
  go(url: URL): void;
  onLoad(iframe: HTMLIFrameElement): void;
}

/** Follows the frame from page to page, and reloads it when other CSS is published. */
export function useFrame({ state: { siteUrl, pairs } }: Theme): Frame {
  const [visit, setVisit] = useState(() => ({ number: 0, url: new URL(siteUrl, location.href) }));
  const [address, setAddress] = useState(visit.url);
  const [framing, setFraming] = useState<Frame['framing']>('possible');
  const [page, setPage] = useState<Document | null>(null);
  const linkedBy = (loaded: Document): PairStatus[] => pairs.filter(({ url }) => linksTo(loaded, url).length > 0);

  useEffect(() => page?.location?.reload(), [pairs.map(({ url }) => url).join()]);

  return {
    visit,
    address,
    framing,
    page,
    linked: page ? linkedBy(page) : [],
    go(url) {
      setVisit({ number: visit.number + 1, url });
      setAddress(url);
      setPage(null);
    },
    // A page that refuses to be framed leaves the browser's own error page, which is closed to scripts.
    async onLoad(iframe) {
      const loaded = iframe.contentDocument;
      if (loaded) await showSiteDesign(loaded, pairs);
      if (iframe.contentDocument !== loaded) return;
      setPage(loaded);
      setFraming(!loaded ? 'forbidden' : linkedBy(loaded).length > 0 ? 'possible' : 'unlinked');
      if (!loaded) return;
      const follow = (): void => setAddress(new URL(loaded.URL));
      follow();
      const view: (EventTarget & { navigation?: EventTarget }) | null = loaded.defaultView;
      view?.addEventListener('popstate', follow);
      // Only the Navigation API reports a script's pushState.
      view?.navigation?.addEventListener('currententrychange', follow);
    },
  };
}
