import type { DesignSettings } from '../../../src/shared/settings.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import type { DesignForm } from './form.ts';

/** A token's values under the draft, each on one line as a text field holds it. */
export interface TokenValue {
  readonly override: string | undefined;
  /** What the theme wrote. */
  readonly written: string;
  /** What applies without an override. */
  readonly fallback: string;
  /** What the site has. It is undefined if the draft has changed the token, because only Sass could tell then. */
  readonly resolved: string | undefined;
  /** The name of the preset that supplies `fallback`. */
  readonly preset: string | undefined;
}

/** Lays the draft over a token that the server has resolved with the values in `design`. */
export function tokenValue(token: Token, design: DesignSettings, form: DesignForm): TokenValue {
  const override = form.valueOf('overrides', token.id);
  const presetValue = token.preset && form.valueOf('variables', token.preset);
  const samePreset = presetValue === (token.preset && design.variables[token.preset]);
  const listedOverride = design.overrides[token.id];
  const fallback = samePreset && listedOverride === undefined ? token.resolved : (presetValue ?? token.value);
  return {
    override,
    written: oneLine(token.value),
    fallback: oneLine(fallback),
    resolved: samePreset && override === listedOverride ? oneLine(token.resolved) : undefined,
    preset: presetValue && token.preset,
  };
}

/** The override that a field's text stands for. An empty field, or one that holds what applies anyway, sets none. */
export function overrideFor(text: string, { fallback, written, preset }: TokenValue): string | null {
  const value = text.trim();
  return value === '' || value === fallback || (value === written && !preset) ? null : value;
}

function oneLine(text: string): string {
  return text.replace(/\s*\n\s*/g, ' ');
}
