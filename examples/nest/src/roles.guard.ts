import type { IncomingMessage } from 'node:http';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { type Role, Sessions } from './sessions';

/** Limits a handler to the users who have one of these roles. */
export const Roles = Reflector.createDecorator<Role[]>();

/** The site's own guard. It knows nothing of theme-scss. */
@Injectable()
export class RolesGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly sessions: Sessions,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const roles = this.reflector.get(Roles, context.getHandler());
    if (!roles) return true;
    const { headers } = context.switchToHttp().getRequest<Pick<IncomingMessage, 'headers'>>();
    const role = this.sessions.roleOf(headers.cookie);
    return role !== undefined && roles.includes(role);
  }
}
