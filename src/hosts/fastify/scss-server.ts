import path from 'node:path';
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteHandler } from 'fastify';
import { z } from 'zod';
import { OnDemand } from '../../compiler/build/index.ts';
import { type CompilerOptions, folder, resolveConfig } from '../../compiler/config/index.ts';
import { send, WITHOUT_COOKIES } from '../../http/assets/asset-route.ts';
import { Content, headersFor } from '../../http/assets/content.ts';
import { logDiagnostic, withoutRegisterOptions } from '../../http/registering.ts';
import { formatDiagnostic } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';

/** The options of `scssServer`: the compiler's, and these. */
export interface ScssServerOptions extends CompilerOptions {
  /** The folder whose stylesheets anyone may ask for. */
  readonly root: string;
  /** Whether a response tells what the error is: in a comment (`true`), or also on the page. Default: false. */
  readonly showErrors?: boolean | 'page';
}

type Request = FastifyRequest<{ Params: { '*'?: string }; Querystring: { p?: unknown } }>;

const schema = z.looseObject({ root: folder, showErrors: z.literal([false, true, 'page']).default(false) });

const BANNER =
  'display:block;position:relative;z-index:2147483647;padding:1em;white-space:pre-wrap;font:14px/1.5 monospace;color:#7f1d1d;background:#fef2f2';

/** A Fastify plugin that compiles a stylesheet when it is asked for and stale. */
export async function scssServer(app: FastifyInstance, options: ScssServerOptions): Promise<void> {
  const { showErrors, ...rest } = validate(schema, withoutRegisterOptions(options), 'INVALID_OPTIONS');
  const stylesheets = new OnDemand(resolveConfig(rest), (error) => logDiagnostic(app.log, error));
  const contents = new WeakMap<object, Content>();
  app.addHook('onClose', () => stylesheets.close());

  const handler = async (request: Request, reply: FastifyReply): Promise<FastifyReply> => {
    const { p } = request.query;
    const name = typeof p === 'string' ? p.replace(/^\//, '') : (request.params['*'] ?? '');
    // URLs in the CSS are relative to where the browser has asked for it.
    const found = await stylesheets.get(name, typeof p === 'string' ? path.posix.basename(name) : name);
    if (!found) return sendCss(reply, 404, '/* There is no such stylesheet. */');
    if ('error' in found) {
      // A browser does not apply a stylesheet that comes with an error status.
      return sendCss(reply, showErrors === 'page' ? 200 : 500, errorCss(found.error, showErrors));
    }
    const { file, modifiedAt } = found;
    const headers = { ...headersFor(file.path, false), 'last-modified': new Date(modifiedAt).toUTCString() };
    const { 'if-none-match': tags, 'if-modified-since': since = '' } = request.headers;
    const conditions =
      tags === undefined && Date.parse(since) >= modifiedAt ? { 'if-none-match': '*' } : request.headers;
    const content = contents.get(file) ?? new Content(file.content, file.hash);
    contents.set(file, content);
    return send(reply, await content.respond(conditions, headers));
  };
  app.get('/', WITHOUT_COOKIES, handler as RouteHandler);
  app.get('/*', WITHOUT_COOKIES, handler as RouteHandler);
}

function sendCss(reply: FastifyReply, status: number, css: string): FastifyReply {
  const headers = { ...headersFor('.css', false), 'cache-control': 'no-store' };
  return reply.code(status).headers(headers).send(`${css}\n`);
}

function errorCss(error: Diagnostic, showErrors: boolean | 'page'): string {
  if (!showErrors) return '/* The stylesheet does not compile. The details are in the server log. */';
  const text = formatDiagnostic(error);
  const comment = `/*\n${text.replaceAll('*/', '*\\/')}\n*/`;
  const escaped = text.replace(/[^\w .,:$-]/gu, (mark) => `\\${mark.codePointAt(0)?.toString(16)} `);
  return showErrors === 'page' ? `${comment}\nbody::before{${BANNER};content:"${escaped}"}` : comment;
}
