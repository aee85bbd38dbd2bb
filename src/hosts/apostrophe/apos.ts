// The parts of ApostropheCMS that we use. It publishes no types.
import type { IncomingMessage } from 'node:http';
import type { Log } from '../log.ts';

/** What `apos.permission.can` is asked. */
export interface Permission {
  readonly action: string;
  /** The name of a document type's module. */
  readonly type: string;
}

/** Apostrophe's `req`. */
export interface AposRequest extends IncomingMessage {
  readonly user?: { readonly role?: string; readonly username?: string };
  csrfExempt?: boolean;
}

/** The `apos` object. */
export interface Apos {
  readonly rootDir: string;
  /** The path that the site runs under. Express has taken it off a URL before we see it. */
  readonly prefix: string;
  readonly util: Log;
  readonly login: { login(): string };
  readonly permission: { can(request: AposRequest, action: string, type: string, mode: 'draft'): boolean };
  readonly adminBar: { add(name: string, label: string, permission: Permission): void };
  readonly modal: { add(name: string, component: string, props: object): void };
  isTask(): boolean;
}
