import type { Syntax } from 'sass-embedded';
import { compileError } from '../../shared/error.ts';
import { LIMITS } from '../../shared/limits.ts';
import { type Insertion, Patch } from './patch.ts';
import { canonicalName, type Statement, statementsOf } from './statements.ts';

export const PRESETS_URL = 'theme:variables';
/** What one reference counts towards the limit, in characters. Expanding it takes about as long as copying that many. */
const REFERENCE_COST = 100;

/** Matches a read of a variable, but not `ns.$name` or a keyword's `$name:`. It matches plain strings to skip them. */
const REFERENCE = /"[^"#]*"|'[^'#]*'|(?<!\.)\$([\p{L}_-][\p{L}\d_-]*)(?![\p{L}\d_-]|\s*:)/gu;

/**
 * Preset variables. Text in front of the entry would miss modules, and `@use … with` fails on a name that the module
 * lacks. So each preset is declared with `!default` right before every `!default` of its name, in whichever file.
 */
export class Presets {
  /** Whether some preset is `null`, which Sass treats as no value. */
  readonly hasNull: boolean;
  readonly #values: ReadonlyMap<string, string>;
  /** The presets that refer to no other variable, and so can be declared anywhere. */
  readonly #standalone: string[];
  /** The presets that the entry must not declare, because a module that it loads `as *` has the same variable. */
  readonly #withheld = new Set<string>();

  constructor(variables: Readonly<Record<string, string>>) {
    const { values, tooLarge } = expandPresets(variables);
    if (tooLarge) throw compileError('PRESETS_TOO_LARGE', { name: tooLarge, limit: LIMITS.depth });
    this.#values = values;
    this.hasNull = Object.values(variables).includes('null');
    this.#standalone = [...this.#values].filter(([, value]) => namesRead(value).length === 0).map(([name]) => name);
  }

  /** The module `theme:variables`. */
  module(): Patch {
    const header = ['color', 'list', 'map', 'math', 'string'].map((name) => `@use "sass:${name}";\n`).join('');
    const declarations = this.#standalone.map((name) => this.#declare(name, header.length, 'scss'));
    return new Patch(header, declarations);
  }

  /** The preset for the variable `name`, if there is one. */
  get(name: string): string | undefined {
    return this.#values.get(canonicalName(name));
  }

  /** The declarations of the presets that belong into `text`. Throws if it cannot be parsed. */
  declarations(text: string, syntax: Syntax, isEntry: boolean): Insertion[] {
    if (this.#values.size === 0 || !(isEntry || this.mayDeclare(text))) return [];
    const statements = statementsOf(text, syntax);
    const declared = statements.flatMap(({ offset, variable }) => {
      const name = variable && canonicalName(variable.name);
      return name && this.#values.has(name) ? [this.#declare(name, offset, syntax)] : [];
    });
    return isEntry ? [...this.#globals(statements, syntax), ...declared] : declared;
  }

  /**
   * Stops declaring a preset in the entry if Sass's `message` says that a module loaded `as *` has the same variable.
   * Returns whether anything changed, in which case another run may succeed.
   */
  yieldTo(message: string): boolean {
    const clash = /both define a variable named "\$(.+)"/.exec(message)?.[1];
    const names = message.includes('variable is available from multiple') ? this.#standalone : [clash];
    const fresh = this.#standalone.filter((name) => names.includes(name) && !this.#withheld.has(name));
    for (const name of fresh) this.#withheld.add(name);
    return fresh.length > 0;
  }

  /**
   * An entry may use a preset without declaring it. We declare it after the `@use` rules, unless one of them needs it.
   */
  #globals(statements: readonly Statement[], syntax: Syntax): Insertion[] {
    const bodyAt = statements.findIndex(({ header }) => !header);
    const beforeBody = bodyAt < 0 ? statements : statements.slice(0, bodyAt);
    const header = beforeBody.map(({ offset, text }) => ({ offset, reads: namesRead(text) }));
    return this.#standalone.flatMap((name) => {
      const place = header.find(({ reads }) => reads.includes(name)) ?? statements[bodyAt];
      return place && !this.#withheld.has(name) ? [this.#declare(name, place.offset, syntax)] : [];
    });
  }

  /** Whether `text` could have a `!default` that a preset replaces. */
  mayDeclare(text: string): boolean {
    if (this.#values.size === 0 || !text.includes('default')) return false;
    const canonical = text.replaceAll('_', '-');
    return [...this.#values.keys()].some((name) => canonical.includes(`$${name}`));
  }

  #declare(variable: string, offset: number, syntax: Syntax): Insertion {
    const end = syntax === 'indented' ? '\n' : ';';
    const text = `$${variable}: ${this.#values.get(variable)} !default${end}`;
    return { offset, text, blame: { code: 'PRESET_FAILED', name: variable } };
  }
}

function namesRead(text: string): string[] {
  return [...text.matchAll(REFERENCE)].flatMap(([, name]) => (name ? [canonicalName(name)] : []));
}

/**
 * The presets by their canonical names, with their references to one another written out. If each preset uses the one
 * before it twice, the text doubles with every step. So this stops at a limit, and names the preset that reached it.
 */
export function expandPresets(variables: Readonly<Record<string, string>>): {
  values: Map<string, string>;
  tooLarge?: string;
} {
  const given = new Map(Object.entries(variables).map(([name, value]) => [canonicalName(name), value]));
  let room: number = LIMITS.presetsLength;
  // `trail` ends with the preset to write out, and guards against cycles.
  const expand = (trail: readonly string[]): string => {
    const value = given.get(trail.at(-1) as string) as string;
    room = trail.length > LIMITS.depth ? -1 : room - value.length - REFERENCE_COST;
    return value.replace(REFERENCE, (whole, read?: string) => {
      const name = read && canonicalName(read);
      return room >= 0 && name && given.has(name) && !trail.includes(name) ? `(${expand([...trail, name])})` : whole;
    });
  };
  const values = new Map<string, string>();
  for (const name of given.keys()) {
    values.set(name, expand([name]));
    if (room < 0) return { values, tooLarge: name };
  }
  return { values };
}
