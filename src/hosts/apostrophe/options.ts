import type { ServerResponse } from 'node:http';
import path from 'node:path';
import { z } from 'zod';
import { validate } from '../../shared/validation.ts';
import type { MiddlewareOptions } from '../express/index.ts';
import type { Apos, AposRequest, Permission } from './apos.ts';

/** The module's `options`: those of the Express middleware, and `permission`. */
export interface ApostropheOptions extends MiddlewareOptions<AposRequest, ServerResponse> {
  /** Who gets the item in the admin bar and, unless `authorize` is given, who may manage the styles. Default: admins. */
  readonly permission?: Permission;
}

/** The options that Apostrophe reads on any module. The middleware would refuse them as unknown. */
const HOST_OPTIONS = ['apos', 'alias', 'components', 'csrfExceptions', 'guestApiAccess', 'templateData'];

const FOLDERS = ['themeDir', 'parentThemeDir', 'outputDir', 'dataDir'];

const PAGE_PATH = '/admin/scss';

const schema = z.looseObject({
  // Of Apostrophe's roles, only admins may edit users.
  permission: z
    .strictObject({ action: z.string().min(1, 'REQUIRED'), type: z.string().min(1, 'REQUIRED') })
    .default({ action: 'edit', type: '@apostrophecms/user' }),
  dataDir: z.unknown().default('.theme-scss'),
});

/** The module's options, completed with what Apostrophe knows. The middleware checks all but `permission`. */
export function withDefaults(
  apos: Apos,
  options: ApostropheOptions,
): { permission: Permission; middleware: MiddlewareOptions<AposRequest, ServerResponse> } {
  const { permission, ...others } = validate(schema, options, 'INVALID_OPTIONS');
  const inProject = (name: string, value: unknown): unknown =>
    FOLDERS.includes(name) && typeof value === 'string' && value !== '' ? path.resolve(apos.rootDir, value) : value;
  const given = Object.entries(others)
    .filter(([name, value]) => value !== undefined && !HOST_OPTIONS.includes(name))
    .map(([name, value]) => [name, inProject(name, value)] as const);
  return {
    permission,
    middleware: {
      // Apostrophe has no admin area: its admins work on the public pages, and those keep the front end's links.
      checkOn: 'any-page',
      adminPrefix: PAGE_PATH,
      pagePath: PAGE_PATH,
      basePath: apos.prefix,
      loginUrl: apos.prefix + apos.login.login(),
      backUrl: `${apos.prefix}/`,
      // The admin bar asks about drafts too, so both get the same answer.
      authorize: (request) =>
        Boolean(request.user && apos.permission.can(request, permission.action, permission.type, 'draft')),
      userName: ({ user }) => user?.username,
      log: apos.util,
      ...Object.fromEntries(given),
    },
  };
}
