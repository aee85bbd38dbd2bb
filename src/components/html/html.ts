import { ThemeScssError } from '../../shared/error.ts';
import { escapeHtml } from '../../shared/escape.ts';
import { asCssValue, asExpression, inScriptString } from './embedded.ts';
import { type Hole, templateOf } from './holes.ts';

/** Registered symbols: two copies of this package recognize each other's markup, and JSON cannot pose as markup. */
const PARTS: unique symbol = Symbol.for('theme-scss.html');
const IN_TAG: unique symbol = Symbol.for('theme-scss.html.inTag');
const TRUSTED: unique symbol = Symbol.for('theme-scss.html.trusted');

const QUOTES = /["']/g;
const SEPARATORS = /[\t\n\f\r =`>"']/g;
/** With the text that follows it, the last character of a value could become `-->`. */
const COMMENT_END = /[-!]$/g;

/** A value may name an attribute or an element, but not one that would turn the values after it into code. */
const PLAIN_ATTRIBUTE = /^(?!on[a-z]{3})[\w:.@-]+$/i;
const CODE_ELEMENT = /^(script|style)(\/|$)/i;

type Part = string | Promise<string>;

/** Markup, which `html` takes in as it is. `String()` gives its text. */
export class Html {
  readonly [PARTS]: readonly Part[];
  /** The markup parsed as attributes, for a template that is put into another one's tag. */
  readonly [IN_TAG]: () => readonly Part[];
  /** Whether it has no inserted values, or came from `html.raw`. Only then may it stand in a script or a stylesheet. */
  readonly [TRUSTED]: boolean;

  constructor(parts: readonly Part[], trusted = false, inTag = (): readonly Part[] => parts) {
    this[PARTS] = parts;
    this[IN_TAG] = inTag;
    this[TRUSTED] = trusted;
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

/** The text of `markup`, once the promises in it have resolved. */
export function settle(markup: Html): Promise<string> {
  return join(markup[PARTS]);
}

/** Markup from a template. Values are escaped for their context, unless they are markup. Lists and promises are unpacked. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  if (!Array.isArray(parts?.raw)) throw new ThemeScssError('HTML_NOT_A_TAG');
  return new Html(fill(parts, values, 'text'), values.length === 0, () => fill(parts, values, 'tag'));
}

/** Marks text that you trust as markup, such as an article that has been sanitized. */
html.raw = (markup: string): Html => new Html([String(markup ?? '')], true);

function fill(parts: TemplateStringsArray, values: readonly unknown[], context: 'text' | 'tag'): Part[] {
  const { texts, holes } = templateOf(parts, context);
  return texts.flatMap((text, index) => {
    const hole = holes[index];
    return hole ? [text, ...partsOf(values[index], hole)] : [text];
  });
}

function partsOf(value: unknown, hole: Hole): readonly Part[] {
  if (isHtml(value)) return markupParts(value, hole);
  if (typeof (value as Partial<Promise<unknown>> | undefined)?.then === 'function') {
    return [later(value, (resolved) => join(partsOf(resolved, hole)))];
  }
  if (hole.code === 'unsafe') throw new ThemeScssError('HTML_IN_SCRIPT');
  // In a script a list is data, unless it is a list of markup.
  if (hole.code === 'expression' && !(Array.isArray(value) && value.some(isHtml))) {
    return [escapedFor(asExpression(value), hole)];
  }
  if (hole.context === 'name') return [escapedFor(String(value ?? ''), hole)];
  // `${open && html`…`}` gives nothing, while aria-expanded="${open}" needs the word.
  const needsWord = hole.context === 'quoted' || hole.code === 'string';
  if (value === null || value === undefined || (value === false && !needsWord)) return [];
  if (typeof value === 'object' && Symbol.iterator in value && !ArrayBuffer.isView(value)) {
    return [...(value as Iterable<unknown>)].flatMap((item) => partsOf(item, hole));
  }
  const text = String(value);
  return [
    escapedFor(hole.code === 'string' ? inScriptString(text) : hole.code === 'css' ? asCssValue(text) : text, hole),
  ];
}

function markupParts(markup: Html, hole: Hole): readonly Part[] {
  if (hole.code && !markup[TRUSTED]) {
    // Its values were escaped for HTML, which does not stop them from being code. So all of it counts as a value.
    if (hole.code === 'expression') throw new ThemeScssError('HTML_IN_SCRIPT');
    return markup[PARTS].flatMap((part) => partsOf(part, hole));
  }
  if (hole.context === 'tag' || hole.context === 'name' || hole.context === 'element') return markup[IN_TAG]();
  if (hole.context !== 'quoted' && hole.context !== 'unquoted') return markup[PARTS];
  // In an attribute's value, only what would end the value could do harm.
  const encode = (text: string): string => encoded(text, hole.context === 'quoted' ? QUOTES : SEPARATORS);
  return markup[PARTS].map((part) => (typeof part === 'string' ? encode(part) : later(part, encode)));
}

/** `text` as it must be written so that it cannot break out of its context in the HTML. */
function escapedFor(text: string, { context }: Hole): string {
  if (context === 'raw') return text;
  if ((context === 'name' && !PLAIN_ATTRIBUTE.test(text)) || (context === 'element' && CODE_ELEMENT.test(text))) {
    throw new ThemeScssError('HTML_NAME', { name: text });
  }
  const escaped = escapeHtml(text);
  if (context === 'text' || context === 'quoted') return escaped;
  return encoded(escaped, context === 'comment' ? COMMENT_END : SEPARATORS);
}

function encoded(text: string, marks: RegExp): string {
  return text.replace(marks, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A part whose text is known only once `value` has resolved. */
function later<Value>(value: Value, toText: (resolved: Awaited<Value>) => Part): Promise<string> {
  const text = Promise.resolve(value).then(toText);
  // The markup may never be used, and an unhandled rejection would end the process.
  text.catch(() => undefined);
  return text;
}

async function join(parts: readonly Part[]): Promise<string> {
  return (await Promise.all(parts)).join('');
}
