import type { Params } from '../../src/shared/languages.ts';
import { type Host, host, hostOf, PAGE_URL } from './host.ts';
import { isLanguage, type MessageKey, translator } from './messages.ts';

/** A request that did not succeed. Its messages are in the page's language. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly fields: Readonly<Record<string, string>> = {},
    /** For a field that holds SCSS: where its error is, counted from 1. */
    readonly positions: Readonly<Record<string, { line: number; column: number }>> = {},
  ) {
    super(message);
  }

  /** The most specific message: that of the first field at fault, or else the general one. */
  get reason(): string {
    return Object.values(this.fields)[0] ?? this.message;
  }
}

/** Whatever a request threw, as a refusal. */
export function asRefusal(error: unknown): Refusal {
  return error instanceof Refusal ? error : new Refusal('INTERNAL', String(error));
}

/** The message for the field `name`. One for an item of a list, such as `loadPaths.2`, counts for the list. */
export function messageAt(fields: Refusal['fields'], name: string): string | undefined {
  return Object.entries(fields).find(([field]) => field === name || field.startsWith(`${name}.`))?.[1];
}

/** The code with which an action ends if the admin has called it off. It is no failure. */
export const CANCELLED = 'CANCELLED';

/** A refusal as the server sends it. */
interface RefusalBody extends Pick<Refusal, 'code' | 'message' | 'fields'> {
  readonly places?: Refusal['positions'];
}

/** Which sign-in lets the admin back in: the built-in one that takes the admin token, or the host's. */
export type SignInKind = 'token' | 'host';

/** A `foreign` answer comes from the host or a proxy, which has kept the request from our routes. */
type Outcome =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'refusal'; readonly refusal: Refusal }
  | { readonly kind: 'foreign'; readonly status: number };

const SIGN_INS: Readonly<Record<string, SignInKind>> = { UNAUTHORIZED: 'token', FORBIDDEN: 'host' };

const listeners = new Set<(signIn: SignInKind) => void>();
let hostHeaders = host.requestHeaders;

/** Calls `listener` whenever a request finds that the admin is signed out. Returns the way to stop. */
export function onSignedOut(listener: (signIn: SignInKind) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Calls one of the server's routes, with a `Blob` as it is and any other body as JSON. Rejects with a `Refusal`. */
export async function request<Answer>(
  method: string,
  path: string,
  body?: object,
  signal?: AbortSignal,
): Promise<Answer> {
  let outcome = await send(method, path, body, signal);
  let hasSession = false;
  if (isDenied(outcome)) {
    // Asking about the host shows whether the session is alive, and brings a fresh CSRF token.
    const fresh = path === 'sign-in' ? await hostFromPage() : await send('GET', 'api/host');
    if (fresh.kind === 'value') {
      hasSession = true;
      hostHeaders = (fresh.value as Host).requestHeaders;
      outcome = await send(method, path, body, signal);
    } else if (fresh.kind === 'refusal') {
      outcome = fresh;
    } else if (deniesAccess(fresh.status)) {
      outcome = { kind: 'refusal', refusal: new Refusal('FORBIDDEN', text('signedOut.title')) };
    }
  }
  if (outcome.kind === 'value') return outcome.value as Answer;
  if (outcome.kind === 'foreign') {
    const { status } = outcome;
    throw deniesAccess(status) ? ownRefusal('request.refused') : ownRefusal('request.unexpected', { status });
  }
  const signIn = signInFor(outcome.refusal);
  if (signIn && !hasSession) for (const listener of listeners) listener(signIn);
  throw outcome.refusal;
}

/** Like `request`, but sends it once more if no answer arrives. Use it only for a write that is safe to repeat. */
export function insist<Answer>(method: string, path: string, body?: object): Promise<Answer> {
  return request<Answer>(method, path, body).catch((error: unknown) =>
    error instanceof Refusal && error.code === 'request.unreachable'
      ? request<Answer>(method, path, body)
      : Promise.reject(error),
  );
}

// Whether to check the session and send the request again. A denial can mean that the session has ended, that the CSRF
// token has expired, or that this admin may only read. A 5xx may have been carried out, so it is never repeated.
function isDenied(outcome: Outcome): boolean {
  if (outcome.kind === 'foreign') return outcome.status < 500;
  return outcome.kind === 'refusal' && signInFor(outcome.refusal) === 'host';
}

// A refusal with fields is about a designer's values, and not about their session.
function signInFor({ code, fields }: Refusal): SignInKind | undefined {
  return Object.keys(fields).length === 0 ? SIGN_INS[code] : undefined;
}

async function send(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Outcome> {
  const isFile = body instanceof Blob;
  const response = await fetch(`${PAGE_URL}/${path}`, {
    method,
    signal,
    cache: 'no-store',
    // Our routes never redirect. The host's sign-in may be on another origin, where following would look like an outage.
    redirect: 'manual',
    headers: {
      ...hostHeaders,
      Accept: 'application/json',
      'Accept-Language': document.documentElement.lang,
      ...(body && { 'Content-Type': isFile ? 'application/octet-stream' : 'application/json' }),
    },
    body: isFile ? body : body && JSON.stringify(body),
  }).catch(unreachable);
  const { ok, status, headers } = response;
  if (status === 204) return { kind: 'value', value: undefined };
  if (!headers.get('Content-Type')?.includes('json')) return { kind: 'foreign', status };
  if (ok) return { kind: 'value', value: await response.json().catch(unreachable) };
  // A host's errors can have a code and a message too, even the same as ours.
  if (!headers.has('X-Theme-Scss-Refusal')) return { kind: 'foreign', status };
  const { code, message, fields, places }: RefusalBody = await response.json().catch(unreachable);
  return { kind: 'refusal', refusal: new Refusal(code, message, fields, places) };
}

// `api/host` is closed to someone who has yet to sign in, but the page with the sign-in form is open.
async function hostFromPage(): Promise<Outcome> {
  const response = await fetch(PAGE_URL, {
    cache: 'no-store',
    redirect: 'manual',
    headers: { Accept: 'text/html' },
  }).catch(unreachable);
  const page = new DOMParser().parseFromString(await response.text().catch(unreachable), 'text/html');
  return page.getElementById('tscss-app')
    ? { kind: 'value', value: hostOf(page) }
    : { kind: 'foreign', status: response.status };
}

// A host denies access with 401 or 403, with a redirect (status 0 to a script), or with its sign-in page (200).
function deniesAccess(status: number): boolean {
  return status < 400 || status === 401 || status === 403;
}

function unreachable(): never {
  throw ownRefusal('request.unreachable');
}

function ownRefusal(key: MessageKey, params?: Params): Refusal {
  return new Refusal(key, text(key, params));
}

function text(key: MessageKey, params?: Params): string {
  const { lang } = document.documentElement;
  return translator(isLanguage(lang) ? lang : 'en')(key, params);
}
