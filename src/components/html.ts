import { ThemeScssError } from '../error.ts';
import { escapeHtml } from '../escape.ts';
import { type Hole, holesOf } from './holes.ts';

/** A registered symbol, so that two copies of this package know each other's markup, and JSON cannot pose as any. */
const PARTS: unique symbol = Symbol.for('theme-scss.html');
const IN_TAG: unique symbol = Symbol.for('theme-scss.html.inTag');

const QUOTES = /["']/g;
const SEPARATORS = /[\t\n\f\r =`]/g;

type Part = string | Promise<string>;

/** Markup, which `html` takes in as it is. `String()` gives its text. */
export class Html {
  readonly [PARTS]: readonly Part[];
  /** The same as attributes, for a template that is put into another one's tag. */
  readonly [IN_TAG]: () => readonly Part[];

  constructor(parts: readonly Part[], inTag = (): readonly Part[] => parts) {
    this[PARTS] = parts;
    this[IN_TAG] = inTag;
  }

  toString(): string {
    if (this[PARTS].some((part) => typeof part !== 'string')) throw new ThemeScssError('HTML_PENDING');
    return this[PARTS].join('');
  }
}

/** Whether `value` came from `html` or from `render`. */
export function isHtml(value: unknown): value is Html {
  return typeof value === 'object' && value !== null && PARTS in value;
}

/** The text of `markup`, once the promises in it have been kept. */
export function settle(markup: Html): Promise<string> {
  return join(markup[PARTS]);
}

/** Markup from a template. Values are escaped, unless they are markup themselves. Lists and promises are unpacked. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  if (!Array.isArray(parts?.raw)) throw new ThemeScssError('HTML_NOT_A_TAG');
  return new Html(fill(parts, values, 'text'), () => fill(parts, values, 'tag'));
}

/** Marks text that you trust as markup, such as an article that has been sanitized. */
html.raw = (markup: string): Html => new Html([String(markup ?? '')]);

function fill(parts: TemplateStringsArray, values: readonly unknown[], place: 'text' | 'tag'): Part[] {
  const holes = holesOf(parts.raw, place);
  return parts.raw.flatMap((raw, index) => {
    // JavaScript gives no text for a part with a stray backslash, such as C:\users.
    const part = parts[index] ?? raw;
    const hole = holes[index];
    const filling = hole ? partsOf(values[index], hole) : [];
    return hole === 'unquoted' ? [part, '"', ...filling, '"'] : [part, ...filling];
  });
}

function partsOf(value: unknown, hole: Hole): readonly Part[] {
  if (isHtml(value)) {
    if (hole === 'text') return value[PARTS];
    if (hole === 'tag') return value[IN_TAG]();
    // In an attribute's value, only its quotes could do harm.
    return value[PARTS].map((part) =>
      typeof part === 'string' ? encoded(part, QUOTES) : later(part, (text) => encoded(text, QUOTES)),
    );
  }
  // `${open && html`…`}` gives nothing, while aria-expanded="${open}" needs the word.
  if (value === null || value === undefined || (value === false && (hole === 'text' || hole === 'tag'))) return [];
  if (typeof value === 'object' && Symbol.iterator in value && !ArrayBuffer.isView(value)) {
    return [...(value as Iterable<unknown>)].flatMap((item) => partsOf(item, hole));
  }
  if (typeof (value as Partial<Promise<unknown>>).then === 'function') {
    return [later(value, (kept) => join(partsOf(kept, hole)))];
  }
  const text = escapeHtml(String(value));
  return [hole === 'tag' ? encoded(text, SEPARATORS) : text];
}

function encoded(text: string, marks: RegExp): string {
  return text.replace(marks, (mark) => `&#${mark.charCodeAt(0)};`);
}

function later<Value>(value: Value, toText: (kept: Awaited<Value>) => Part): Promise<string> {
  const text = Promise.resolve(value).then(toText);
  // Markup may be dropped unused, and a rejection that nobody hears ends the process.
  text.catch(() => undefined);
  return text;
}

async function join(parts: readonly Part[]): Promise<string> {
  return (await Promise.all(parts)).join('');
}
