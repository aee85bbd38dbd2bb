// What the routes of the JSON API share. The service validates the values, so a route only unpacks its request.

import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { sassPath } from '../../compiler/config/index.ts';
import { countLiveLooks } from '../../design/looks/choice.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { PageState } from '../../shared/types/design.ts';
import type { PairResult } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import type { Theme } from '../../theme.ts';
import { languageOf, translateDiagnostic, translatePairs } from '../language.ts';
import type { HttpOptions } from '../options.ts';
import type { Access } from './access.ts';
import type { Events } from './events.ts';

/** What the admin routes work with. */
export interface AdminParts {
  readonly theme: Theme;
  readonly access: Access;
  readonly http: HttpOptions;
  readonly events: Events;
  /** The path of the host's front page, as a browser sees it. */
  readonly siteUrl: string;
}

/** The query of a route about one pair. */
export const onePair = z.object({ cssPath: z.string() });

const publishQuery = z.object({ publish: z.stringbool().default(false) });

/** Whether `request` asks for its change to be published too. */
export function publishes(request: FastifyRequest): boolean {
  return validate(publishQuery, request.query).publish;
}

/** All that the page shows, with the `results` of publishing if there are any. */
export async function stateFor(
  { theme, access, siteUrl }: AdminParts,
  request: FastifyRequest,
  results?: readonly PairResult[],
): Promise<PageState> {
  const { pairs, warnings, ...rest } = await theme.state();
  return {
    ...rest,
    pairs: translatePairs(pairs, request),
    warnings: warnings.map((warning) => translateDiagnostic(warning, languageOf(request))),
    signOut: access.signIn !== undefined,
    siteUrl,
    role: access.roleOf(request),
    sassPath: access.roleOf(request) === 'admin' ? sassPath() : [],
    liveLooks: countLiveLooks(theme.snapshot.stored),
    ...(results && { results: translatePairs(results, request) }),
  };
}

/** Aborts when the client goes away before it has its answer. */
export function signalOf(reply: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const abort = (): unknown => reply.raw.writableEnded || controller.abort(new ThemeScssError('ABANDONED'));
  if (reply.raw.destroyed) abort();
  reply.raw.once('close', abort);
  return controller.signal;
}
