import type { DesignChanges, Settings } from '../../src/shared/settings.ts';
import type { PageState } from '../../src/shared/types/design.ts';
import type { Build, Diff, PairInput, PairResult, Preview, UsedFile } from '../../src/shared/types/index.ts';
import type { Progress, Suggestion } from '../../src/shared/types/suggestion.ts';
import type { TokenList, TokenTrace } from '../../src/shared/types/tokens.ts';
import { PAGE_URL } from './host.ts';
import { Refusal, request } from './request.ts';

export type { PageState, Refusal };

/** The state after a save, and what publishing did to each pair. */
export interface Published extends PageState {
  readonly results: readonly PairResult[];
}

/** Whatever a request threw, as a refusal. */
export function asRefusal(error: unknown): Refusal {
  return error instanceof Refusal ? error : new Refusal('INTERNAL', String(error));
}

/** Where the server's event stream is. */
export const EVENTS_URL = `${PAGE_URL}/api/events`;

/** The server's routes. Each rejects with a `Refusal`. */
export const api = {
  state: () => request<PageState>('GET', 'api/state'),
  suggest: () => request<Suggestion>('GET', 'api/suggest'),
  progress: () => request<Progress>('GET', 'api/suggest/progress'),
  setUp: (pairs: readonly PairInput[], settings: Partial<Settings>) =>
    request<PageState>('POST', 'api/setup?publish=true', { pairs, settings }),
  checkPairs: (pairs: readonly PairInput[]) => request<{ replaces: number[] }>('POST', 'api/pairs/check', { pairs }),
  savePairs: (pairs: readonly PairInput[], base: readonly string[], loadPaths?: readonly string[]) =>
    request<Published>('PUT', 'api/pairs?publish=true', { pairs, base, loadPaths }),
  saveSettings: (settings: Partial<Settings>) => request<Published>('PATCH', 'api/settings?publish=true', settings),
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
    request<Published>('POST', 'api/design?publish=true', { changes, base }),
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
