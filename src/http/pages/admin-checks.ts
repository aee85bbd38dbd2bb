// An admin's page load starts a check of the pairs. It runs when the page is sent, because by then the host's own
// sign-in has run, and we know that the response is a page.
import type { IncomingHttpHeaders } from 'node:http';
import type { Theme } from '../../theme.ts';
import { hasSessionCookie } from '../admin-token.ts';
import type { HttpOptions } from '../options.ts';
import { isBelow, pathOf } from '../request.ts';
import type { PageRequest, ReadonlyHead, Visitor } from './adapter.ts';
import { areaOf } from './views.ts';

/** Client-side navigation starts a check at most this often. */
const FETCH_INTERVAL_MS = 1000;

/** What a page brings about if its visitor turns out to be an admin. */
export interface ForAdmin {
  /** The pairs are checked before the page is sent. */
  readonly check: boolean;
  /** The page gets the live reload script. */
  readonly script: boolean;
}

/** Decides which requests start a check, so that the host is asked who is there only when it matters. */
export class AdminChecks {
  readonly #theme: Theme;
  readonly #http: HttpOptions;
  #lastFetchCheck = Number.NEGATIVE_INFINITY;

  constructor(theme: Theme, http: HttpOptions) {
    this.#theme = theme;
    this.#http = http;
  }

  /** Undefined if this page is the same for an admin as for anyone else. */
  forPage({ method, url, headers }: PageRequest, head: ReadonlyHead): ForAdmin | undefined {
    const { snapshot, options } = this.#theme;
    const check = head.statusCode < 300 && (this.#http.checkOn === 'any-page' || areaOf(url, this.#http) === 'admin');
    // An open page notices `watch` being switched on only if it has the script already. So it gets the script in
    // advance, wherever that costs visitors no call of `authorize` and cannot violate a Content Security Policy.
    const mayBeSignedIn = headers.cookie !== undefined && (check || hasSessionCookie(headers));
    const inAdvance = mayBeSignedIn && !options.locked.watch && head.getHeader('content-security-policy') === undefined;
    const script = (snapshot.settings.watch || inAdvance) && pathOf(url) !== this.#http.pagePath;
    return (check || script) && method === 'GET' && isNavigation(headers) ? { check, script } : undefined;
  }

  /** Runs the check if one is due. Resolves to the URL of the live reload script, or to an empty string. */
  async run({ check, script }: ForAdmin, look: string | undefined): Promise<string> {
    if (check) await this.#theme.check('page', look);
    const query = look === undefined ? '' : `?look=${encodeURIComponent(look)}`;
    return script ? `${this.#http.basePath}${this.#http.pagePath}/live.js${query}` : '';
  }

  /** With `any-page`, an admin's client-side navigation starts a check too. The response does not wait for it. */
  noticeFetch({ method, url, headers }: PageRequest, head: ReadonlyHead, visitor: Visitor): void {
    const { checkOn, pagePath } = this.#http;
    if (checkOn !== 'any-page' || method !== 'GET' || !this.#isFetchCheckDue || isBelow(pagePath, url)) return;
    // Browsers say what a request is for only on HTTPS and localhost. Elsewhere we go by the response's type.
    const type = String(head.getHeader('content-type'));
    const isFetch =
      (headers['sec-fetch-dest'] ?? 'empty') === 'empty' && !/^(image|font|video|audio)\/|css|javascript/.test(type);
    if (!isFetch || (isNavigation(headers) && type.includes('html'))) return;
    void visitor.isAdmin().then((isAdmin) => {
      if (!isAdmin || !this.#isFetchCheckDue) return;
      this.#lastFetchCheck = performance.now();
      void this.#theme.check('page');
    });
  }

  get #isFetchCheckDue(): boolean {
    return performance.now() - this.#lastFetchCheck >= FETCH_INTERVAL_MS;
  }
}

/** Whether a person is loading a page, as opposed to a script that fetches one. */
function isNavigation(headers: IncomingHttpHeaders): boolean {
  if (headers['x-requested-with'] === 'XMLHttpRequest' || headers['hx-request']) return false;
  const destination = headers['sec-fetch-dest'];
  if (destination) return ['document', 'iframe', 'frame'].includes(String(destination));
  const { accept = '*/*' } = headers;
  return accept.includes('text/html') || accept === '*/*';
}
