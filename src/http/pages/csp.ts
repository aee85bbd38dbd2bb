// Finds the nonce that a page's Content Security Policy demands of the tags that we add.
import type { Head } from './adapter.ts';

/** One policy of a page. If it is not enforced, violations are only reported. */
export interface Policy {
  readonly text: string;
  readonly enforced: boolean;
}

type Kind = 'style' | 'script';

const NONCE = /^'nonce-([\w+/-]+={0,2})'$/i;

/** The policies of a response that name a nonce. */
export function policiesOf(head: Head): Policy[] {
  return [
    ...policiesIn(head.getHeader('content-security-policy'), true),
    ...policiesIn(head.getHeader('content-security-policy-report-only'), false),
    ...policiesIn(head.nonce && `default-src 'nonce-${head.nonce}'`, false),
  ];
}

/** The policies in a header or a `<meta>` tag. Those without a nonce do not affect our tags, and are left out. */
export function policiesIn(value: unknown, enforced: boolean): Policy[] {
  if (value === undefined) return [];
  // Repeated headers come as an array, whose text is joined by commas too.
  const texts = String(value).split(',');
  return texts.filter((text) => /'nonce-/i.test(text)).map((text) => ({ text, enforced }));
}

/**
 * The nonce that our stylesheet or script must carry. An element can have only one, so where the policies disagree
 * we take the one that the fewest enforced policies would block, and then the one that the fewest would report.
 */
export function nonceFor(kind: Kind, policies: readonly Policy[]): string | undefined {
  if (policies.length === 0) return undefined;
  const rules = policies.map(({ text, enforced }) => {
    const sources = sourcesFor(kind, text);
    const nonces = sources.flatMap((source) => NONCE.exec(source)?.[1] ?? []);
    return { enforced, nonces, needsNonce: !allowsOwnFiles(kind, sources) };
  });
  const refusals = (nonce: string, enforced: boolean): number =>
    rules.filter((rule) => rule.enforced === enforced && rule.needsNonce && !rule.nonces.includes(nonce)).length;
  return rules
    .flatMap(({ nonces }) => nonces)
    .sort((a, b) => refusals(a, true) - refusals(b, true) || refusals(a, false) - refusals(b, false))[0];
}

/** The sources of the most specific directive that governs `kind`. Of a repeated directive, the first counts. */
function sourcesFor(kind: Kind, policy: string): string[] {
  const directives = policy.split(';').map((directive) => directive.trim().split(/\s+/));
  for (const wanted of [`${kind}-src-elem`, `${kind}-src`, 'default-src']) {
    const found = directives.find(([name]) => name?.toLowerCase() === wanted);
    if (found) return found.slice(1);
  }
  return ['*'];
}

function allowsOwnFiles(kind: Kind, sources: readonly string[]): boolean {
  const has = (keyword: string): boolean => sources.some((source) => source.toLowerCase() === keyword);
  return (has("'self'") || has('*')) && !(kind === 'script' && has("'strict-dynamic'"));
}
