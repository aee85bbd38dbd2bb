// What the routes of the JSON API share. The layers below validate the values, so a route only unpacks its request.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { sassPath } from '../../compiler/config/index.ts';
import { countLiveLooks } from '../../design/looks/choice.ts';
import { ThemeScssError } from '../../shared/error.ts';
import type { PageState } from '../../shared/types/design.ts';
import type { PairResult } from '../../shared/types/index.ts';
import { validate } from '../../shared/validation.ts';
import type { Theme } from '../../theme.ts';
import type { HttpOptions } from '../options.ts';
import type { Views } from '../pages/views.ts';
import type { Access } from './access.ts';
import type { DryRuns } from './dry-runs.ts';

/** What the admin routes work with. */
export interface AdminParts {
  readonly theme: Theme;
  readonly access: Access;
  readonly http: HttpOptions;
  readonly views: Views;
  readonly dryRuns: DryRuns;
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
  const role = access.roleOf(request);
  return {
    ...(await theme.state()),
    signOut: access.signIn !== undefined,
    siteUrl,
    role,
    sassPath: role === 'admin' ? sassPath() : [],
    liveLooks: countLiveLooks(theme.snapshot.stored),
    ...(results && { results }),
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
