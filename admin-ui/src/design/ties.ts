// `same-as("<id>")` ties a place to another token. The page writes it for the admin, and shows it in words.
import type { DesignSettings } from '../../../src/shared/settings.ts';

const TIE = /^same-as\(("(?:[^"\\]|\\.)*")/;
const ID = /^(.*?)\|(?:=([^|]*)|((?:(?:[\w-]+\.)?\$|--|#\{)[^|]*))\|/s;

/** What `value` follows, if it is a tie: the id of an override, or `$name` for a preset. */
export function leaderOf(value: string | null | undefined): string | undefined {
  try {
    return JSON.parse(TIE.exec(value ?? '')?.[1] ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

/** The overrides that follow `leader`, by their ids. */
export function followersOf({ overrides }: DesignSettings, leader: string): [id: string, tie: string][] {
  return Object.entries(overrides).filter(([, value]) => leaderOf(value) === leader);
}

/** The same tie, to another token. */
export function tiedTo(leader: string, tie: string): string {
  return tie.replace(TIE, () => `same-as(${JSON.stringify(leader).replaceAll('#{', '\\u0023{')}`);
}

/** The file and the name in an id. For a value that stands in a rule, the name is that value. */
export function partsOf(id: string): { file: string; name: string; isLiteral: boolean } {
  const [, file = '', literal, name = id] = ID.exec(id) ?? [];
  return { file, name: literal ?? name, isLiteral: literal !== undefined };
}
