/** Text that we put into a stylesheet, at an offset of its original text. */
export interface Insertion {
  readonly offset: number;
  readonly text: string;
  /** The preset that it declares. */
  readonly variable?: string;
}

/** A zero-based position in the original text. `variable` is set if the patched position lies in an insertion. */
export interface Origin {
  readonly line: number;
  readonly column: number;
  readonly variable?: string;
}

/** A stylesheet with insertions. It maps positions in the patched text back to the original. */
export class Patch {
  readonly original: string;
  readonly text: string;
  readonly #insertions: readonly Insertion[];
  #lines: { before: number[]; after: number[] } | undefined;

  constructor(original: string, insertions: readonly Insertion[] = []) {
    this.original = original;
    this.#insertions = insertions.toSorted((a, b) => a.offset - b.offset);
    this.text = this.#insertions.reduceRight(
      (text, insertion) => text.slice(0, insertion.offset) + insertion.text + text.slice(insertion.offset),
      original,
    );
  }

  originOf(line: number, column: number): Origin {
    if (this.#insertions.length === 0) return { line, column };
    this.#lines ??= { before: lineStarts(this.original), after: lineStarts(this.text) };
    let offset = (this.#lines.after[line] ?? this.text.length) + column;
    let variable: string | undefined;
    for (const insertion of this.#insertions) {
      if (offset < insertion.offset) break;
      offset -= insertion.text.length;
      if (offset >= insertion.offset) continue;
      ({ offset, variable } = insertion);
      break;
    }
    const { before } = this.#lines;
    let row = Math.min(line, before.length - 1);
    while ((before[row] as number) > offset) row--;
    return { line: row, column: offset - (before[row] as number), variable };
  }
}

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
}
