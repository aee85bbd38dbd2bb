import type { Code } from '../../shared/messages.ts';

/** The error to report if Sass fails inside an insertion. Its message gets `name`, and Sass's own as `cause`. */
export interface Blame {
  readonly code: Code;
  readonly name: string;
}

/** Text that we put into a stylesheet, at an offset of its original text. */
export interface Insertion {
  readonly offset: number;
  readonly text: string;
  /** How many characters of the original it replaces. Default: none. */
  readonly length?: number;
  readonly blame?: Blame | undefined;
  /** If it is a part of the custom SCSS: its offset there. */
  readonly custom?: number;
}

/** A zero-based position in the original text. The other fields are set if the patched position lies in an insertion. */
export interface Origin extends Pick<Insertion, 'blame' | 'custom'> {
  readonly line: number;
  readonly column: number;
}

/** A stylesheet with insertions. It maps positions in the patched text back to the original. */
export class Patch {
  readonly original: string;
  readonly text: string;
  readonly insertions: readonly Insertion[];
  /** Where the lines start, in the original and in the patched text. */
  #starts: number[] | undefined;
  #patchedStarts: number[] | undefined;

  constructor(original: string, insertions: readonly Insertion[] = []) {
    this.original = original;
    this.insertions = insertions.toSorted((a, b) => a.offset - b.offset);
    let text = '';
    let end = 0;
    for (const insertion of this.insertions) {
      text += original.slice(end, insertion.offset) + insertion.text;
      end = Math.max(end, insertion.offset + (insertion.length ?? 0));
    }
    this.text = text + original.slice(end);
  }

  originOf(line: number, column: number): Origin {
    if (this.insertions.length === 0) return { line, column };
    this.#patchedStarts ??= lineStarts(this.text);
    let offset = (this.#patchedStarts[line] ?? this.text.length) + column;
    // Sass reports what is missing at the end of a text just after its last character.
    if (this.insertions.at(-1)?.custom !== undefined) offset = Math.min(offset, this.text.length - 1);
    let inserted: Omit<Origin, 'line' | 'column'> = {};
    for (const { offset: start, text, length = 0, blame, custom } of this.insertions) {
      if (offset < start) break;
      if (offset < start + text.length) {
        inserted = { blame, custom: custom === undefined ? undefined : custom + offset - start };
        offset = start;
        break;
      }
      offset += length - text.length;
    }
    return { ...this.positionOf(offset), ...inserted };
  }

  /** The zero-based position of an offset in the original text. */
  positionOf(offset: number): Origin {
    this.#starts ??= lineStarts(this.original);
    let [low, high] = [0, this.#starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#starts[middle] as number) > offset) high = middle - 1;
      else low = middle;
    }
    return { line: low, column: offset - (this.#starts[low] as number) };
  }
}

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
}
