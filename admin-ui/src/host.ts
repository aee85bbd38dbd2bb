/** What the host has told the server about itself. */
export interface Host {
  readonly loginUrl?: string;
  readonly backUrl?: string;
  /** Set if the page was refused to someone who may well be signed in, but not as an admin. */
  readonly lacksRole?: boolean;
  /** Headers that the host wants with every call, such as a CSRF token. */
  readonly requestHeaders?: Readonly<Record<string, string>>;
}

/** The page's own address. A proxy may serve it under a path that the server knows nothing of. */
export const PAGE_URL = location.origin + location.pathname.replace(/\/+$/, '');

/** Whether the page is in a frame of the host's own. Browsers hide the frame element from any other origin. */
export const FRAMED = window.frameElement !== null;

/** What the server has written about the host into a copy of this page. */
export function hostOf(page: Document): Host {
  return JSON.parse(page.querySelector<HTMLMetaElement>('meta[name="theme-scss-host"]')?.content ?? '{}');
}

/** The host as it was when the page loaded. */
export const host = hostOf(document);
