import type {
  DesignPreview,
  DraftCss,
  Leftover,
  Look,
  LookStatus,
  PageState,
  ShareLink,
  Upload,
} from '../../src/shared/types/design.ts';
import type { Diff, PairInput, PairResult, UsedFile } from '../../src/shared/types/index.ts';
import type { DesignChanges, Settings } from '../../src/shared/types/settings.ts';
import type { Progress, Suggestion } from '../../src/shared/types/suggestion.ts';
import type { FontChoice, TokenList, TokenTrace } from '../../src/shared/types/tokens.ts';
import { change } from './effects/change.ts';
import { PAGE_URL } from './host.ts';
import { insist, request } from './request.ts';

/** The state after a save, and what publishing did to each pair. */
export interface Published extends PageState {
  readonly results: readonly PairResult[];
}

/** The fields of a look that are to change. `base` is the revision that was seen, or null for a new look. */
export interface LookInput extends Partial<Look> {
  readonly name: string;
  readonly base: string | null;
}

/** A variable, mixin or function of the theme. */
export interface Member {
  readonly name: string;
  readonly kind: 'variable' | 'mixin' | 'function';
  readonly detail: string;
}

/** Where the server's event stream is. */
export const EVENTS_URL = `${PAGE_URL}/api/events`;

/** The server's routes. Each rejects with a `Refusal`. Those that can change CSS give a `Change`, for `useConfirm`. */
export const api = {
  state: () => request<PageState>('GET', 'api/state'),
  suggest: () => request<Suggestion>('GET', 'api/suggest'),
  suggestProgress: () => request<Progress>('GET', 'api/suggest/progress'),
  setUp: (pairs: readonly PairInput[], settings: Partial<Settings>) =>
    request<PageState>('POST', 'api/setup?publish=true', { pairs, settings }),
  checkPairs: (pairs: readonly PairInput[]) => request<{ replaces: number[] }>('POST', 'api/pairs/check', { pairs }),
  savePairs: (pairs: readonly PairInput[], base: readonly string[], loadPaths?: readonly string[]) =>
    change<Published>('PUT', 'api/pairs?publish=true', { pairs, base, loadPaths }),
  adoptLink: (url: string, cssPath: string) => insist<PageState>('POST', 'api/links/adopt', { url, cssPath }),
  dismissLink: (url: string) => insist<PageState>('POST', 'api/links/dismiss', { url }),
  saveSettings: (settings: Partial<Settings>) => change<Published>('PATCH', 'api/settings?publish=true', settings),
  compile: (options: { cssPath?: string; force?: boolean }) =>
    request<{ results: PairResult[] }>('POST', 'api/compile', options),
  files: (cssPath: string) => query<{ files: UsedFile[] }>('api/files', { cssPath }),
  tokens: (search: string) => query<TokenList>('api/tokens', search ? { search } : {}),
  draftTokens: (changes: DesignChanges, search: string, look?: string) =>
    request<TokenList>('POST', 'api/design/tokens', { changes, search, look }),
  tokenProgress: () => request<Progress>('GET', 'api/tokens/progress'),
  leftovers: (changes: DesignChanges, svgColors: readonly string[], look?: string) =>
    request<{ leftovers: Leftover[] }>('POST', 'api/design/leftovers', { changes, svgColors, look }),
  fonts: () => request<{ fonts: FontChoice[] }>('GET', 'api/fonts'),
  uploads: () => request<{ uploads: Upload[] }>('GET', 'api/uploads'),
  upload: (name: string, file: Blob) => insist<Upload>('POST', named('api/uploads', name), file),
  deleteUpload: (name: string) => change<{ uploads: Upload[] }>('DELETE', named('api/uploads', name)),
  looks: () => request<{ looks: LookStatus[] }>('GET', 'api/looks'),
  saveLook: (look: LookInput) =>
    change<{ name: string; looks: LookStatus[] }>('PUT', 'api/looks', look, { repeatable: true }),
  deleteLook: (name: string) => change<{ looks: LookStatus[] }>('DELETE', named('api/looks', name)),
  publishLook: (name: string) => change<Published>('POST', 'api/looks/publish', { name }, { repeatable: true }),
  shareLook: (name: string, days: number) => request<ShareLink>('POST', 'api/looks/share', { name, days }),
  unshareLook: (name: string) => insist<{ looks: LookStatus[] }>('DELETE', named('api/looks/share', name)),
  trace: () => request<TokenTrace>('GET', 'api/tokens/trace'),
  members: (cssPath: string) => query<{ members: Member[] }>('api/members', { cssPath }),
  previewDesign: (changes: DesignChanges, cssPaths?: readonly string[], signal?: AbortSignal, look?: string) =>
    request<DesignPreview>('POST', 'api/design/preview', { changes, cssPaths, look }, signal),
  draftCss: (changes: DesignChanges, cssPaths: readonly string[], signal: AbortSignal, look?: string) =>
    request<DraftCss>('POST', 'api/design/preview', { changes, cssPaths, look, cssOnly: true }, signal),
  saveDesign: (changes: DesignChanges, base: DesignChanges) =>
    change<Published>('POST', 'api/design?publish=true', { changes, base }, { repeatable: true }),
  effectsProgress: () => request<Progress>('GET', 'api/effects/progress'),
  diff: (cssPath: string, from: number, to: number) =>
    query<Diff>('api/diff', { cssPath, from: `${from}`, to: `${to}` }),
  signIn: (token: string) => request<void>('POST', 'sign-in', { token }),
  signOut: () => request<void>('POST', 'sign-out', {}),
};

function named(path: string, name: string): string {
  return `${path}?${new URLSearchParams({ name })}`;
}

function query<Answer>(path: string, params: Record<string, string>): Promise<Answer> {
  return request('GET', `${path}?${new URLSearchParams(params)}`);
}
