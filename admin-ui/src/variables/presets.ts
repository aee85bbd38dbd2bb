import type { Settings } from '../../../src/shared/settings.ts';
import type { Variable } from '../../../src/shared/types.ts';

/** Values by variable name. */
export type Presets = Settings['variables'];

/** What the admin has put into a variable's field. */
export interface Edit {
  readonly variable: Variable;
  readonly text: string;
}

/** A name as Sass compares it, to which `-` and `_` are the same. */
export function keyOf(name: string): string {
  return name.replaceAll('_', '-');
}

/** The entry for a variable, however its name is spelled there. */
export function lookUp(byName: Presets, name: string): string | undefined {
  return Object.entries(byName).find(([other]) => keyOf(other) === keyOf(name))?.[1];
}

/** A variable's default on one line, as a text field holds it. */
export function defaultOf(variable: Variable): string {
  return variable.default.replace(/\s*\n\s*/g, ' ');
}

/** The saved presets with the edits on top. A field that is empty or holds its default sets nothing. */
export function applyEdits(saved: Presets, edits: readonly Edit[]): Presets {
  const presets = new Map(Object.entries(saved));
  for (const { variable, text } of edits) {
    const name = [...presets.keys()].find((other) => keyOf(other) === keyOf(variable.name)) ?? variable.name;
    const value = text.trim();
    if (value === '' || value === defaultOf(variable)) presets.delete(name);
    else presets.set(name, value);
  }
  return Object.fromEntries(presets);
}

/** How many variables have another value in `draft` than in `saved`. */
export function countDifferences(saved: Presets, draft: Presets): number {
  return Object.keys({ ...saved, ...draft }).filter((name) => saved[name] !== draft[name]).length;
}

/** A refusal's messages by variable name. */
export function errorsOf(fields: Readonly<Record<string, string>>): Presets {
  const prefix = 'variables.';
  const own = Object.entries(fields).filter(([field]) => field.startsWith(prefix));
  return Object.fromEntries(own.map(([field, message]) => [field.slice(prefix.length), message]));
}
