// The rules for who gets a look, and when.
import { isIPv4, isIPv6 } from 'node:net';
import { domainToASCII, domainToUnicode } from 'node:url';
import { z } from 'zod';
import { diagnose } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { atMost, complain } from '../../shared/validation.ts';

const MAX_HOSTS = 100;
const ADDRESS = /^(?:https?:\/\/)?(\*\.)?(\[[^\]]*\]|[^/:?#@\\]*)(:\d+)?(\/.*)?$/i;
const BARE_DATE = /^\d{4}-\d\d-\d\d$/;

/** People paste whole addresses, so the scheme, the port and the path are taken off. The host is empty if there is none. */
function readAddress(typed: string): { host: string; dropped: string } {
  const text = typed.trim();
  const [, wildcard = '', name = '', port = '', path = ''] = ADDRESS.exec(isIPv6(text) ? `[${text}]` : text) ?? [];
  const ascii = domainToASCII(name).replace(/\.$/, '');
  const isWellFormed = /^([a-z\d_-]+(\.[a-z\d_-]+)*|\[[\da-f:]+\])$/.test(ascii) && ascii.length <= 253;
  // The URL parser reads any number as an IPv4 address: `2001` becomes `0.0.7.209`.
  const isMisread = isIPv4(ascii) && ascii !== name;
  return { host: isWellFormed && !isMisread ? wildcard + ascii : '', dropped: port + path.replace(/^\/$/, '') };
}

/** A host as people write it: `bücher.example` for the stored `xn--bcher-kva.example`. */
export function readableHost(host: string): string {
  return domainToUnicode(host) || host;
}

const host = z.string().transform((typed, context) => {
  const address = readAddress(typed);
  if (!address.host) complain(context, 'NOT_A_HOST');
  return address.host;
});

/** A time without a zone would mean something else on each server. */
const time = z
  .preprocess((value) => (value instanceof Date ? value.toJSON() : value || null), z.string().nullable())
  .transform((typed, context) => {
    if (typed === null) return null;
    const hasZone = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d))?$/.test(typed);
    const isDay = hasZone && new Date(typed.slice(0, 10)).toJSON()?.startsWith(typed.slice(0, 10));
    if (!isDay || Number.isNaN(Date.parse(typed))) complain(context, 'NOT_A_TIME');
    return new Date(typed).toJSON();
  });

/** Who gets a look, and when. A field that is left out keeps its value. */
export const scheduleSchema = z.strictObject({
  hosts: z
    .array(host)
    .superRefine(atMost(MAX_HOSTS, 'TOO_MANY_HOSTS'))
    .nullable()
    .transform((hosts) => [...new Set(hosts)])
    .optional(),
  from: time.optional(),
  until: time.optional(),
});

/** A valid schedule as it was typed. */
export interface TypedSchedule {
  readonly hosts?: readonly string[] | null | undefined;
  readonly from?: string | Date | null | undefined;
  readonly until?: string | Date | null | undefined;
}

/** Points out what in a schedule may not do what was meant. */
export function scheduleHints({ hosts, from, until }: TypedSchedule): Diagnostic[] {
  const shortened = (hosts ?? []).map(readAddress).filter(({ dropped }) => dropped);
  const dates = [from, until].filter((one): one is string => typeof one === 'string' && BARE_DATE.test(one));
  const hasEnded = until && new Date(until).getTime() <= Date.now();
  return [
    ...shortened.map(({ host, dropped }) => diagnose('LOOK_WHOLE_HOST', { host: readableHost(host), dropped })),
    ...dates.map((date) => diagnose('LOOK_DATE_IS_UTC', { date })),
    ...(hasEnded ? [diagnose('LOOK_ALREADY_ENDED')] : []),
  ];
}
