import type { DesignChanges, Settings } from '../../src/shared/settings.ts';
import type {
  Build,
  Diff,
  PairInput,
  PairResult,
  Preview,
  Progress,
  Suggestion,
  ThemeState,
  TokenList,
  TokenTrace,
  UsedFile,
} from '../../src/shared/types.ts';
import { isLanguage, type MessageKey, type Params, translator } from './messages.ts';

/** The theme's state, where its site is, and whether the built-in sign-in is in use. */
export interface PageState extends ThemeState {
  readonly siteUrl: string;
  readonly signOut: boolean;
}

/** A request that did not succeed. Its messages are in the page's language. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly fields: Readonly<Record<string, string>> = {},
    /** For a field that holds SCSS: where its error is, counted from 1. */
    readonly places: Readonly<Record<string, { line: number; column: number }>> = {},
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

/** Where the server's event stream is. */
export const EVENTS_URL = `${PAGE_URL}/api/events`;

/** The server's routes. Each rejects with a `Refusal`. */
export const api = {
  state: () => request<PageState>('GET', 'api/state'),
  suggest: () => request<Suggestion>('GET', 'api/suggest'),
  progress: () => request<Progress>('GET', 'api/suggest/progress'),
  setUp: (pairs: readonly PairInput[], settings: Partial<Settings>) =>
    request<PageState>('POST', 'api/setup', { pairs, settings }),
  savePairs: (pairs: readonly PairInput[]) => request<PageState>('PUT', 'api/pairs', { pairs }),
  saveSettings: (settings: Partial<Settings>) => request<PageState>('PATCH', 'api/settings', settings),
  compile: (options: { cssPath?: string; force?: boolean }) =>
    request<{ results: PairResult[] }>('POST', 'api/compile', options),
  files: (cssPath: string) => query<{ files: UsedFile[] }>('api/files', { cssPath }),
  tokens: (search: string) => query<TokenList>('api/tokens', search ? { search } : {}),
  trace: () => request<TokenTrace>('GET', 'api/tokens/trace'),
  members: (cssPath: string) =>
    query<{ members: { name: string; kind: 'variable' | 'mixin' | 'function'; detail: string }[] }>('api/members', {
      cssPath,
    }),
  previewDesign: (changes: DesignChanges, cssPaths?: readonly string[]) =>
    request<{ previews: Preview[]; changes: DesignChanges }>('POST', 'api/design/preview', { changes, cssPaths }),
  saveDesign: (changes: DesignChanges, base: DesignChanges) =>
    request<PageState>('POST', 'api/design', { changes, base }),
  history: (cssPath: string) => query<{ builds: Build[] }>('api/history', { cssPath }),
  diff: (cssPath: string, from: number, to: number) =>
    query<Diff>('api/diff', { cssPath, from: `${from}`, to: `${to}` }),
  restore: (cssPath: string, buildId: number, settings = false) =>
    request<PageState>('POST', 'api/restore', { cssPath, buildId, settings }),
  signIn: (token: string) => request<void>('POST', 'sign-in', { token }),
  signOut: () => request<void>('POST', 'sign-out', {}),
};

function query<Answer>(path: string, params: Record<string, string>): Promise<Answer> {
  return request('GET', `${path}?${new URLSearchParams(params)}`);
}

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
  const { code, message, fields, places } = (answer ?? {}) as Partial<Refusal>;
  if (typeof code === 'string' && typeof message === 'string') throw new Refusal(code, message, fields, places);
  throw ownRefusal('request.unexpected', { status: response.status });
}

function ownRefusal(key: MessageKey, params?: Params): Refusal {
  const { lang } = document.documentElement;
  return new Refusal(key, translator(isLanguage(lang) ? lang : 'en')(key, params));
}
