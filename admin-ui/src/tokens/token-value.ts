import { valueIn } from '../../../src/shared/entries.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import type { DesignForm } from '../design/form.ts';
import { leaderOf } from '../design/ties.ts';
import type { Compiled } from '../preview/compiled.ts';
import type { Listing } from './listing.ts';

/** A token's values under the draft, each on one line as a text field holds it. */
export interface TokenValue {
  readonly override: string | undefined;
  /** What the server has made of the override, if it has corrected it. */
  readonly corrected: string | undefined;
  /** What the field shows. */
  readonly text: string;
  /** What the theme wrote. */
  readonly written: string;
  /** What applies without an override. */
  readonly fallback: string;
  /** The token's resolved value. After a change it is undefined until Sass has compiled the draft. */
  readonly resolved: string | undefined;
  /** The name of the preset that supplies `fallback`. */
  readonly preset: string | undefined;
  /** The published value, if the draft changes this token only through another one that it derives from. */
  readonly before: string | undefined;
  /** Whether changes to other tokens may change this one. Typing its present value then sets an override, to keep it. */
  readonly mayFollow: boolean;
}

/** Lays the draft over a token of the listing. */
export function tokenValue(token: Token, listing: Listing, form: DesignForm, compiled: Compiled | null): TokenValue {
  const entry = { setting: 'overrides', key: token.id } as const;
  const override = form.valueOf('overrides', token.id);
  const read = compiled && valueIn(compiled.typed, entry) === override ? valueIn(compiled.changes, entry) : null;
  const presetValue = token.preset && form.valueOf('variables', token.preset);
  const { draft } = listing;
  const onSite = { design: listing.design, value: token.resolved };
  const drafted = draft?.values.get(token.id);
  const known = draft && drafted !== undefined ? [{ design: draft.design, value: drafted }, onSite] : [onSite];
  const resolvedWith = (wanted: string | undefined): string | undefined =>
    known.find(
      ({ design }) =>
        design.overrides[token.id] === wanted && presetValue === (token.preset && design.variables[token.preset]),
    )?.value;

  const fallback = oneLine(resolvedWith(undefined) ?? presetValue ?? token.value);
  const resolved = resolvedWith(read ?? override);
  const others = Object.keys({ ...form.changes.overrides, ...form.changes.variables }).filter((id) => id !== token.id);
  const mayFollow = others.length > 0 && /\$|var\(/.test(presetValue ?? token.value);
  const hasFollowed = mayFollow && override === undefined && listing.design.overrides[token.id] === undefined;
  return {
    override,
    corrected: read !== null && read !== override ? read : undefined,
    text: leaderOf(override) ? oneLine(resolved ?? token.resolved) : (override ?? fallback),
    written: oneLine(token.value),
    fallback,
    resolved: resolved && oneLine(resolved),
    preset: presetValue && token.preset,
    before: hasFollowed && resolved !== undefined && resolved !== token.resolved ? oneLine(token.resolved) : undefined,
    mayFollow,
  };
}

/** The override that a field's text stands for. An empty field, or one that holds what applies anyway, sets none. */
export function overrideFor(text: string, { fallback, written, preset, mayFollow }: TokenValue): string | null {
  const value = text.trim();
  return value === '' || (value === fallback && !mayFollow) || (value === written && !preset) ? null : value;
}

function oneLine(text: string): string {
  return text.replace(/\s*\n\s*/g, ' ');
}
