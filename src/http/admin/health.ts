import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { failedLooks } from '../../design/looks/failures.ts';
import { CoalescingQueue } from '../../shared/queue.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { FreshnessReport } from '../../site/status/freshness.ts';
import type { Theme } from '../../theme.ts';
import type { Assets } from '../assets/assets.ts';

type Health = 'ok' | 'degraded' | 'down';

/** Anyone can call the route, so inspections are at least this far apart. Callers in between share the next one. */
const PAUSE_MS = 250;
/** A database that takes longer than this counts as down. */
const STORE_WAIT_MS = 2000;

/** `GET <pagePath>/health`, for load balancers and monitors. It needs no sign-in, compiles nothing and names nothing. */
export function healthRoute(app: FastifyInstance, theme: Theme, assets: Assets, pagePath: string): void {
  const inspections = new CoalescingQueue<Health>();
  let pause: Promise<void> | undefined;
  const inspect = async (): Promise<Health> => {
    await pause;
    return healthOf(theme, assets).finally(() => {
      pause = sleep(PAUSE_MS);
    });
  };
  app.route({
    // The host may have turned off Fastify's own HEAD routes.
    method: ['GET', 'HEAD'],
    url: `${pagePath}/health`,
    async handler(_request, reply) {
      const status = await inspections.next('health', inspect);
      return reply
        .code(status === 'down' ? 503 : 200)
        .header('cache-control', 'no-store')
        .send({ status });
    },
  });
}

async function healthOf(theme: Theme, assets: Assets): Promise<Health> {
  // There is no report while the database or the theme's folder is away, but visitors may still get their CSS.
  const report = await withTimeout(STORE_WAIT_MS, theme.inspect()).catch(() => undefined);
  if (!(await servesLinkedPairs(theme, assets))) return 'down';
  return report && isUpToDate(report) ? 'ok' : 'degraded';
}

/** Asks for each linked stylesheet as a visitor would, so the CSS counts wherever it is: in memory, stored or on disk. */
async function servesLinkedPairs({ catalog }: Theme, assets: Assets): Promise<boolean> {
  const linked = [...catalog.links.values()].filter(({ context, linkedAs }) => context !== 'none' || linkedAs?.length);
  const responses = await Promise.all(
    linked.map(({ cssPath }) => assets.respond({ file: cssPath, h: undefined }, {}).catch(() => null)),
  );
  return catalog.links.size > 0 && !responses.includes(null);
}

function isUpToDate({ assessments, snapshot }: FreshnessReport): boolean {
  // Only a look that visitors get counts. Its failure is a warning of the whole site, and so names no target.
  const hasFailedLook = failedLooks(snapshot).some(({ targets }) => targets.length === 0);
  return !hasFailedLook && assessments.every(({ state }) => state === 'fresh' || state === 'held');
}
