// Reads the inside of a Sass value by offsets, so that a part of it can be replaced and the rest stays as written.

/** A stretch of a text, from `start` up to but not including `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A value in a map, and the keys that lead to it. */
interface MapEntry extends Span {
  readonly keys: readonly string[];
}

/** Matches a string, an unquoted URL, a comment or an escape. */
const OPAQUE =
  /"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|(?<=\b[uU][rR][lL]\(\s?)(?:#\{[^{}\n]*\}|[^"'(){}\s\\]|\\.)+(?=\s*\))|\/\*[\s\S]*?\*\/|\/\/.*|\\./g;
/** Matches the flags at the end of a variable's value. */
export const FLAGS = /(\s*!\s*(default|global))+\s*$/;

/** `text` as spaces, with its line breaks, so that everything after it keeps its line and column. */
export function blankOut(text: string): string {
  return text.replace(/[^\n]/g, ' ');
}

/** A stylesheet whose punctuation can be searched without meeting any in a string, a URL or a comment. */
export class MaskedText {
  readonly text: string;
  /** As long as the text. Comments are blank, and strings and URLs are letters. */
  readonly mask: string;

  constructor(text: string) {
    this.text = text;
    this.mask = text.replace(OPAQUE, (part) => (/^\/[/*]/.test(part) ? blankOut(part) : 'x'.repeat(part.length)));
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** The text with blanks in place of its comments. */
  withoutComments(): string {
    return this.mask.replace(/\S+/g, (code, at: number) => this.text.slice(at, at + code.length));
  }

  /** The first of `marks` from `start` on that is in no bracket, or else where the surrounding bracket closes, or `end`. */
  find(marks: string, start: number, end = this.mask.length): number {
    for (let at = start, depth = 0; at < end; at++) {
      const mark = this.mask[at] as string;
      if (depth === 0 && marks.includes(mark)) return at;
      if ('([{'.includes(mark)) depth++;
      else if (')]}'.includes(mark) && --depth < 0) return at;
    }
    return end;
  }

  /** `span` without the white space and comments around it. */
  trim({ start, end }: Span): Span {
    const part = this.mask.slice(start, end);
    const from = start + part.length - part.trimStart().length;
    return { start: from, end: from + part.trim().length };
  }

  /** The value of `name: value !default`, and whether it has that flag. */
  valueIn({ start, end }: Span): Span & { isDefault: boolean } {
    const from = this.find(':', start, end) + 1;
    const flags = FLAGS.exec(this.mask.slice(from, end).trimEnd());
    return {
      ...this.trim({ start: from, end: flags ? from + flags.index : end }),
      isDefault: flags?.[0].includes('default') === true,
    };
  }

  /** The items between the commas in the bracket that opens at `open`. */
  items(open: number): Span[] {
    const close = this.find('', open + 1);
    const items: Span[] = [];
    for (let start = open + 1; start < close; ) {
      const end = this.find(',', start, close);
      items.push(this.trim({ start, end }));
      start = end + 1;
    }
    return items.filter(({ start, end }) => end > start);
  }

  /** The name or key before the colon of `item`, without quotes. Undefined if it has no colon. */
  keyOf(item: Span): string | undefined {
    const colon = this.find(':', item.start, item.end);
    return colon < item.end
      ? this.slice(this.trim({ start: item.start, end: colon })).replace(/^(["'])(.*)\1$/, '$2')
      : undefined;
  }

  /** The values in the maps that `value` writes out, at any depth, also inside a call. With no map, `value` itself. */
  leaves(value: Span, keys: readonly string[] = []): MapEntry[] {
    const entries = this.#entries(value, keys);
    return entries.length > 0 ? entries : [{ start: value.start, end: value.end, keys }];
  }

  #entries({ start, end }: Span, keys: readonly string[]): MapEntry[] {
    const entries: MapEntry[] = [];
    for (let open = this.find('(', start, end); open < end; open = this.find('(', this.find('', open + 1) + 1, end)) {
      const isCall = /[\w-]/.test(this.mask[open - 1] ?? '');
      for (const item of this.items(open)) {
        const key = isCall ? undefined : this.keyOf(item);
        entries.push(
          ...(key === undefined ? this.#entries(item, keys) : this.leaves(this.valueIn(item), [...keys, key])),
        );
      }
    }
    return entries;
  }
}
