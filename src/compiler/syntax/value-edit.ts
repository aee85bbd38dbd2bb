import type { Syntax } from 'sass-embedded';
import { MaskedText } from './masked-text.ts';
import type { Blame, Insertion } from './patch.ts';
import type { ValuePlace } from './places.ts';

/** Collects the changes that a preset and the source transforms make to one value, and turns them into insertions. */
export class ValueEdit {
  readonly place: ValuePlace;
  readonly preset: string | undefined;
  /** The expression that Sass is to evaluate, without its wrappers. */
  value: string;
  readonly #separator: string;
  readonly #wrappers: ((expression: string) => string)[] = [];
  readonly #before: Insertion[] = [];
  readonly #after: Insertion[] = [];
  #blame: Blame | undefined;

  /** `preset` is the preset of the place's name, if the place is a `!default`. */
  constructor(text: string, syntax: Syntax, place: ValuePlace, preset?: string) {
    const { start } = place.statement;
    this.place = place;
    this.preset = preset;
    this.value = preset === undefined ? place.value : this.#bracketed(preset);
    this.#separator = syntax === 'indented' ? `\n${text.slice(text.lastIndexOf('\n', start) + 1, start)}` : ';';
  }

  /** Whether Sass skips the place's own statement, because the preset is declared in front of it. */
  get isSkipped(): boolean {
    return this.place.type === 'variable' && this.preset !== undefined;
  }

  /** Sets a value that wins over the source's own, and over a preset. `blame` is reported if Sass fails on it. */
  assign(value: string, blame: Blame): void {
    this.value = this.#bracketed(value);
    this.#blame = blame;
  }

  /** Puts code around the value, and around the wrappers that were added before. */
  wrap(wrapper: (expression: string) => string): void {
    this.#wrappers.push(wrapper);
  }

  /** Adds a statement before that of the place. */
  prepend(statement: string): void {
    this.#before.push({ offset: this.place.statement.start, text: statement + this.#separator });
  }

  /** Adds a statement after that of the place. */
  append(statement: string): void {
    this.#after.push({ offset: this.place.statement.end, text: this.#separator + statement });
  }

  get insertions(): Insertion[] {
    const { name, statement } = this.place;
    const expression = this.#wrappers.reduce((inner, wrapper) => wrapper(inner), this.value);
    if (!this.isSkipped) return [...this.#before, ...this.#replace(expression), ...this.#after];
    // A plain assignment wins over the preset that is declared in front of it.
    const assignment = {
      offset: statement.start,
      text: `${name}: ${expression}${this.#separator}`,
      blame: this.#blame,
    };
    // To Sass a null is no value, so the source's default would take the place of a preset that is null.
    const nulled = this.preset === 'null' ? this.#replace('null') : [];
    return [...this.#before, ...(this.#blame ? [assignment] : []), ...nulled, ...this.#after];
  }

  #replace(text: string): Insertion[] {
    const { start, end, value } = this.place;
    return text === value ? [] : [{ offset: start, length: end - start, text, blame: this.#blame }];
  }

  /** Between other arguments or entries of a map, a list with commas needs brackets. */
  #bracketed(value: string): string {
    const isItem = this.place.type === 'argument' || this.place.type === 'entry';
    return isItem && new MaskedText(value).find(',', 0) < value.length ? `(${value})` : value;
  }
}
