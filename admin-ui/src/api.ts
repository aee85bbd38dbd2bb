import type { Pair, PairInput, PairResult, Settings, ThemeState } from '../../src/types.ts';
import { isLanguage, type MessageKey, type Params, translator } from './messages.ts';

/** The theme's state, and whether the built-in sign-in is in use. */
export interface PageState extends ThemeState {
  readonly signOut: boolean;
}

/** A request that did not succeed. Its messages are in the page's language. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly fields: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

/** Whatever a request threw, as a refusal. */
export function asRefusal(error: unknown): Refusal {
  return error instanceof Refusal ? error : new Refusal('INTERNAL', String(error));
}

// A proxy may serve the page under a path that the server knows nothing of.
const PAGE_URL = location.origin + location.pathname.replace(/\/+$/, '');

/** The server's routes. Each rejects with a `Refusal`. */
export const api = {
  state: () => request<PageState>('GET', 'api/state'),
  entries: () => request<{ entries: Pair[] }>('GET', 'api/entries'),
  savePairs: (pairs: readonly PairInput[]) => request<PageState>('PUT', 'api/pairs', { pairs }),
  saveSettings: (settings: Partial<Settings>) => request<PageState>('PATCH', 'api/settings', settings),
  compile: () => request<{ results: PairResult[] }>('POST', 'api/compile', {}),
  signIn: (token: string) => request<void>('POST', 'sign-in', { token }),
  signOut: () => request<void>('POST', 'sign-out', {}),
};

async function request<Answer>(method: string, path: string, body?: object): Promise<Answer> {
  const response = await fetch(`${PAGE_URL}/${path}`, {
    method,
    cache: 'no-store',
    headers: {
      Accept: 'application/json',
      'Accept-Language': document.documentElement.lang,
      ...(body && { 'Content-Type': 'application/json' }),
    },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw ownRefusal('request.unreachable');
  });
  if (response.status === 204) return undefined as Answer;
  // A proxy's error page, or the host's own sign-in page, is not JSON.
  const answer: unknown = await response.json().catch(() => undefined);
  if (response.ok && answer !== undefined) return answer as Answer;
  const { code, message, fields } = (answer ?? {}) as Partial<Refusal>;
  if (typeof code === 'string' && typeof message === 'string') throw new Refusal(code, message, fields);
  throw ownRefusal('request.unexpected', { status: response.status });
}

function ownRefusal(key: MessageKey, params?: Params): Refusal {
  const { lang } = document.documentElement;
  return new Refusal(key, translator(isLanguage(lang) ? lang : 'en')(key, params));
}
