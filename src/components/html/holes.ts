// Parses an `html` template to learn the context of each value, which decides how that value is escaped.
import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import { Parser } from 'htmlparser2';
import { remember } from '../../shared/remember.ts';

/** The spot in a template where a value is inserted. */
export interface Hole {
  /**
   * Its context in the HTML. `tag` is anywhere in a tag outside an attribute's value, `name` is the whole name of an
   * attribute that has a value, and `raw` is the inside of a `<script>` or `<style>`, where entities mean nothing.
   */
  context: 'text' | 'comment' | 'element' | 'tag' | 'name' | 'quoted' | 'unquoted' | 'raw';
  /** What it is in a script, an event handler or a stylesheet. `unsafe` is a context in which no value can be escaped. */
  code?: 'expression' | 'string' | 'unsafe' | 'css';
}

/** A template's fixed texts, and the holes between them. */
export interface Template {
  readonly texts: readonly string[];
  readonly holes: readonly Hole[];
}

/** While a template is parsed, a word with the hole's number stands in each hole. */
const MARKER = /icehole(\d+)x/g;
const ONE_MARKER = /^icehole\d+x$/;
const ONLY_MARKERS = /^(icehole\d+x)+$/;

const EVENT_HANDLER = /^on[a-z]{3}/;
/** A script of any other type, such as text/template, is markup that the browser does not run. */
const CODE_TYPE = /^\s*$|script|json|module|importmap|speculationrules|icehole/i;

const known = { text: new WeakMap<object, Template>(), tag: new WeakMap<object, Template>() };

/** The template with the fixed `parts`, for use between tags (`text`) or inside one (`tag`). Each is parsed once. */
export function templateOf(parts: TemplateStringsArray, context: 'text' | 'tag'): Template {
  return remember(known[context], parts, () => parse(parts, context === 'tag' ? '<a ' : ''));
}

function parse(parts: TemplateStringsArray, lead: string): Template {
  // JavaScript gives no text for a part with a stray backslash, such as C:\users.
  const texts = parts.raw.map((raw, index) => parts[index] ?? raw);
  const holes = texts.slice(1).map((): Hole => ({ context: 'text' }));
  const mark = (text: string, fields: Partial<Hole>): void => {
    for (const index of indexesIn(text)) holes[index] = { context: 'text', ...holes[index], ...fields };
  };
  const markScript = (script: string): void => {
    mark(script, { code: 'unsafe' });
    for (const [text, code] of safeSpansIn(script)) mark(text, { code });
  };
  let open: { name: string; content: string } | undefined;
  const parser = new Parser({
    onopentagname: (name) => mark(name, { context: ONLY_MARKERS.test(name) ? 'element' : 'tag' }),
    onattribute(name, value, quote) {
      mark(name, { context: quote !== undefined && ONE_MARKER.test(name) ? 'name' : 'tag' });
      // If these values were all empty, the next attribute would become the value. So we add quotes.
      const addQuotes = !quote && ONLY_MARKERS.test(value);
      if (addQuotes) putInQuotes(texts, indexesIn(value));
      mark(value, { context: quote || addQuotes ? 'quoted' : 'unquoted' });
      if (EVENT_HANDLER.test(name) && indexesIn(value).length > 0) markScript(value);
    },
    onopentag(name, { type = '' }) {
      if (name === 'style' || (name === 'script' && CODE_TYPE.test(type))) open ??= { name, content: '' };
    },
    ontext(text) {
      if (open) open.content += text;
    },
    onclosetag(name) {
      if (name !== open?.name) return;
      mark(open.content, { context: 'raw', code: 'css' });
      if (name === 'script') markScript(open.content);
      open = undefined;
    },
    oncomment: (text) => mark(text, { context: 'comment' }),
  });
  parser.end(`${lead}${texts.reduce((text, part, index) => `${text}icehole${index - 1}x${part}`)}>`);
  return { texts, holes };
}

function indexesIn(text: string): number[] {
  return Array.from(text.matchAll(MARKER), ([, index]) => Number(index));
}

function putInQuotes(texts: string[], indexes: readonly number[]): void {
  const after = Math.max(...indexes) + 1;
  texts[Math.min(...indexes)] += '"';
  texts[after] = `"${texts[after]}`;
}

/** The string literals of a script, and the holes that are whole expressions. JSON has JavaScript's tokens. */
function* safeSpansIn(script: string): Generator<[text: string, code: 'string' | 'expression']> {
  // Few templates have a script, so a server that only renders seldom needs the parser.
  const { tokenizer, tokTypes } = createRequire(import.meta.url)('acorn') as typeof Acorn;
  try {
    for (const { type, start, end } of tokenizer(script, { ecmaVersion: 'latest' })) {
      const text = script.slice(start, end);
      if (type === tokTypes.name && ONE_MARKER.test(text)) yield [text, 'expression'];
      // A backslash before a hole would change the meaning of what follows it.
      if (type === tokTypes.string || type === tokTypes.template) yield [text.replace(/\\./g, ' '), 'string'];
    }
  } catch {
    // After a syntax error we cannot tell where a hole is, so the rest stay unsafe.
  }
}
