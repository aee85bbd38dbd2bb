import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable, UnauthorizedException } from '@nestjs/common';

/** The example has one user for each role, and the role is also the user's name. */
export type Role = 'admin' | 'member';

/** The password of both users. */
export const PASSWORD = process.env.PASSWORD || randomBytes(12).toString('base64url');

/** Stands in for the site's real sign-in, and keeps its sessions in memory. */
@Injectable()
export class Sessions {
  private readonly roles = new Map<string, Role>();

  /** Starts a session, and returns its `Set-Cookie` header. */
  signIn(user: unknown, password: unknown): string {
    if ((user !== 'admin' && user !== 'member') || password !== PASSWORD) throw new UnauthorizedException();
    const id = randomUUID();
    this.roles.set(id, user);
    return `session=${id}; Path=/; HttpOnly; SameSite=Lax`;
  }

  /** The role of the session that a `Cookie` header names. */
  roleOf(cookies = ''): Role | undefined {
    return this.roles.get(/(?:^|; )session=([^;]+)/.exec(cookies)?.[1] ?? '');
  }
}
