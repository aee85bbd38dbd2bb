import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { ThemeScssError } from '../../shared/error.ts';
import type { Code } from '../../shared/messages.ts';
import { languageOf } from '../language.ts';

/** The HTTP status for each error code. Any other code is a server problem that an admin can fix, and gets 503. */
const STATUS: Partial<Record<Code, number>> = {
  INVALID_INPUT: 400,
  INVALID_JSON: 400,
  UNAUTHORIZED: 401,
  WRONG_TOKEN: 401,
  FORBIDDEN: 403,
  CROSS_SITE: 403,
  UNKNOWN_PAIR: 404,
  UNKNOWN_BUILD: 404,
  UNKNOWN_ACTIVITY: 404,
  UNKNOWN_UPLOAD: 404,
  UNKNOWN_LOOK: 404,
  ABANDONED: 400,
  NOT_AN_EXPORT: 400,
  IMPORT_OTHER_FILE: 400,
  EXPORT_TOO_NEW: 400,
  UPLOAD_FORMAT: 400,
  UPLOAD_DAMAGED: 400,
  UPLOAD_SCRIPTED: 400,
  UPLOAD_SVG_MALFORMED: 400,
  UPLOAD_SVG_NAMESPACE: 400,
  UPLOAD_TOO_LARGE: 413,
  FILE_TOO_LARGE: 413,
  UPLOADS_FULL: 413,
  UPLOAD_IN_USE: 409,
  UPLOAD_GONE: 409,
  IMPORT_UPLOAD_TAKEN: 409,
  NOT_REVERTIBLE: 409,
  PATCH_NEEDS_COMPILE: 409,
  LOOK_EXISTS: 409,
  LOOK_CONFLICT: 409,
  TOO_MANY_LOOKS: 409,
  ALREADY_SET_UP: 409,
  DESIGN_CONFLICT: 409,
  PAIRS_CONFLICT: 409,
  RESTORE_OVERTAKEN: 409,
  TARGET_IS_SOURCE: 409,
  LOCKED_BY_CODE: 409,
  LOCKED_BY_ENVIRONMENT: 409,
  BODY_TOO_LARGE: 413,
  TOO_MANY_ATTEMPTS: 429,
  INTERNAL: 500,
};

/** The error handler of our own routes: `{ code, message, fields? }`, in the request's language. */
export function refuse(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const refusal = refusalFor(error);
  const status = STATUS[refusal.code as Code] ?? 503;
  if (status >= 500) request.log.error({ err: error }, 'theme-scss: a request failed');
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 429) reply.header('retry-after', refusal.params.seconds);
  // The page tells our refusals from the host's by this header.
  reply.header('x-theme-scss-refusal', refusal.code);
  reply
    .code(status)
    .type('application/json')
    .send(refusal.translate(languageOf(request)));
}

/** Throws a 4xx error from one of the host's hooks again, so that it goes on to the host's error handler. */
function refusalFor(error: FastifyError): ThemeScssError {
  if (error instanceof ThemeScssError) return error;
  const { code, statusCode = 500 } = error;
  if (String(code).startsWith('FST_ERR_CTP_'))
    return new ThemeScssError(statusCode === 413 ? 'BODY_TOO_LARGE' : 'INVALID_JSON');
  if (statusCode < 500) throw error;
  return new ThemeScssError('INTERNAL');
}
