import type { DryRun } from '../../../src/shared/types/effects.ts';
import { insist, request } from '../request.ts';

/** The answer to a change that was not stored, because it has a surprise. */
export type Stopped = Pick<DryRun, 'surprises'>;

/** A request that can change CSS, before it is sent. Each way to send it rejects with a `Refusal`. */
export interface Change<Answer, Plan extends DryRun = DryRun> {
  /** Stores nothing, and tells what visitors would get. */
  dryRun(signal: AbortSignal): Promise<Plan>;
  /** Carries it out, unless the server finds a surprise. It then stores nothing, and answers as for a dry run. */
  askFirst(): Promise<Answer | Plan>;
  /** The same, but answers only the surprises, and so does not wait for every look to compile. */
  askQuickly(): Promise<Answer | Stopped>;
  apply(): Promise<Answer>;
}

/** Makes a `Change`. Set `repeatable` if it is safe to send twice: it is then sent again when its answer is lost. */
export function change<Answer, Plan extends DryRun = DryRun>(
  method: string,
  path: string,
  body?: object,
  { repeatable = false } = {},
): Change<Answer, Plan> {
  const send = repeatable ? insist : request;
  const flagged = (flag: string): string => `${path}${path.includes('?') ? '&' : '?'}${flag}=true`;
  return {
    dryRun: (signal) => request(method, flagged('dryRun'), body, signal),
    askFirst: () => send(method, flagged('askFirst'), body),
    askQuickly: () => send(method, `${flagged('askFirst')}&effects=false`, body),
    apply: () => send(method, path, body),
  };
}
