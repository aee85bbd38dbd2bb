// Joins an admin's SCSS to an entry, so that it runs after the entry and sees what the entry sees.

import type { Syntax } from 'sass-embedded';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { loadsIn, namespaceOf } from './loads.ts';
import type { Span } from './masked-text.ts';
import { blankOut } from './masked-text.ts';
import { type Insertion, Patch } from './patch.ts';
import { statementsOf } from './statements.ts';

/** The id and the name by which positions in custom SCSS are known. */
export const CUSTOM_ID = 'theme:custom';
export const CUSTOM_NAME = 'Custom SCSS';

const HEADING = /^\/\/ Custom SCSS from theme-scss \((\d+):([\da-f]+)\)/gm;

interface UseRule extends Span {
  /** Its URL and `as` clause, without any configuration. */
  readonly head: string;
  /** What two rules have in common if they load the same module under the same name. */
  readonly identity: string;
}

/** The insertions that put `custom` into an SCSS entry: its `@use` rules after the entry's, and the rest at the end. */
export function appendCustom(entry: string, custom: string): Insertion[] {
  const known = new Set(useRulesOf(entry, 'scss').map(({ identity }) => identity));
  const rules = useRulesOf(custom, 'scss');
  // Sass refuses a second rule for one namespace, so we drop it. If it configures the module, we let Sass explain.
  const moved = rules.filter(
    (rule) => !known.has(rule.identity) || /\bwith\s*\(/.test(custom.slice(rule.start, rule.end)),
  );
  const rest = rules.reduce(
    (text, { start, end }) => text.slice(0, start) + blankOut(text.slice(start, end)) + text.slice(end),
    custom,
  );
  const bodyAt = moved.length > 0 ? statementsOf(entry, 'scss').find(({ header }) => !header)?.offset : undefined;
  return [
    // The entry's last line may be a comment, or lack its semicolon.
    { offset: entry.length, text: '\n;' },
    ...moved.map(({ start, end }) => ({
      offset: bodyAt ?? entry.length,
      text: `${custom.slice(start, end)};`,
      custom: start,
    })),
    { offset: entry.length, text: rest, custom: 0 },
  ];
}

/** Two texts of custom SCSS as one, whose last lines are those of `second`. If it starts with a copy of `first`, that counts once. */
export function joinCustom(first: string, second: string): string {
  return second.startsWith(first) ? second : new Patch(first, appendCustom(first, second)).text;
}

/**
 * A stylesheet in SCSS that loads an entry of another syntax from `url`, and then has `custom`. It repeats the entry's
 * `@use` rules, so that the namespaces are the same.
 */
export function wrapCustom(url: string, entry: string, syntax: Syntax, custom: string): Patch {
  const own = new Set(useRulesOf(custom, 'scss').map(({ identity }) => identity));
  const repeated = useRulesOf(entry, syntax).filter(({ identity }) => !own.has(identity));
  const header = [`@use "${url}" as *`, ...repeated.map(({ head }) => head)].map((rule) => `${rule};`).join('');
  return new Patch('', [
    { offset: 0, text: header },
    { offset: 0, text: custom, custom: 0 },
  ]);
}

/**
 * The comment above custom SCSS that a patch has written into an entry. Until somebody clears that SCSS from the design,
 * it is in both places, and must count only once. We recognize it by this comment, which a formatter leaves alone.
 */
export function headingOf(custom: string): string {
  const text = custom.trimEnd();
  return `// Custom SCSS from theme-scss (${text.length}:${shortHash(hashOf(text))})`;
}

/** `custom`, with blanks in place of the part that a patch has written into `entry`. Lines and columns stay. */
export function withoutDeployed(entry: string, custom: string): string {
  const lengths = Array.from(entry.matchAll(HEADING), ([heading, length]) =>
    headingOf(custom.slice(0, Number(length))) === heading ? Number(length) : 0,
  );
  const deployed = Math.max(0, ...lengths);
  return blankOut(custom.slice(0, deployed)) + custom.slice(deployed);
}

function useRulesOf(text: string, syntax: Syntax): UseRule[] {
  const rules = loadsIn(text, syntax).filter(({ rule }) => rule === 'use');
  return rules.map((rule) => {
    const quoted = rule.url.includes('"') ? `'${rule.url}'` : `"${rule.url}"`;
    const head = rule.as ? `@use ${quoted} as ${rule.as}` : `@use ${quoted}`;
    return { ...rule, head, identity: `${rule.url.replace(/^\.\/|\.s[ac]ss$/g, '')} ${namespaceOf(rule)}` };
  });
}
