import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Syntax } from 'sass-embedded';
import { decode } from '../../files/decode.ts';
import { encodingWarnings } from '../../files/encoding-warning.ts';
import { diagnose, type Place, placeIn } from '../../shared/diagnostic.ts';
import { causeOf, compileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types.ts';
import { Patch } from '../syntax/patch.ts';
import type { Presets } from '../syntax/presets.ts';
import type { DependencyTracker } from './tracker.ts';

export const MAX_SOURCE_BYTES = 10 * 1024 * 1024;

/** The syntax that a file's extension stands for. */
export function syntaxOf(file: string): Syntax {
  const extension = path.extname(file);
  return extension === '.sass' ? 'indented' : extension === '.css' ? 'css' : 'scss';
}

/** A source's id: the absolute path of a file, or else its URL. Dart and Node escape one `file:` URL differently. */
export function idOf(url: URL | string): string {
  return String(url).startsWith('file:') ? fileURLToPath(url) : String(url);
}

/** Reads a file and records it as a dependency. Throws if it is outside the read boundary or too large. */
export function readAllowed(tracker: DependencyTracker, file: string): Buffer {
  const name = tracker.roots.name(file);
  if (!tracker.allows(file)) throw compileError('OUTSIDE_BOUNDARY');
  if ((tracker.disk.stat(file)?.size ?? 0) > MAX_SOURCE_BYTES) {
    tracker.hash(file);
    throw compileError('SOURCE_TOO_LARGE', { path: name }, { file: name });
  }
  try {
    return tracker.read(file);
  } catch (error) {
    throw compileError('SOURCE_UNREADABLE', { path: name, cause: causeOf(error) }, { file: name });
  }
}

/** The texts that we gave to one run of Sass. It maps positions in them back to what the author wrote. */
export class Sources {
  /** Our own warnings about the texts, such as a guessed encoding. */
  readonly warnings: Diagnostic[] = [];
  /** The ids by which importers want their texts named in a source map. */
  readonly mapIds = new Map<string, string>();
  readonly #texts = new Map<string, Patch>();
  readonly #tracker: DependencyTracker;
  readonly #presets: Presets;

  constructor(tracker: DependencyTracker, presets: Presets) {
    this.#tracker = tracker;
    this.#presets = presets;
  }

  get ids(): string[] {
    return [...this.#texts.keys()];
  }

  get(id: string): Patch | undefined {
    return this.#texts.get(id);
  }

  read(file: string): string {
    const decoded = decode(readAllowed(this.#tracker, file));
    this.warnings.push(...encodingWarnings(this.nameOf(file), decoded));
    return decoded.text;
  }

  /** Registers a source, and returns the text to give to Sass, with the presets inserted. */
  add(id: string, source: string | Patch, syntax: Syntax): string {
    const patch = typeof source === 'string' ? this.#withPresets(id, source, syntax) : source;
    this.#texts.set(id, patch);
    return patch.text;
  }

  nameOf(id: string): string {
    return path.isAbsolute(id) ? this.#tracker.roots.name(id) : id;
  }

  /** Maps Sass's zero-based position to the original text. `variable` is set if it lies in a preset's value. */
  place(id: string, line: number, column: number): Place & { variable?: string } {
    const patch = this.#texts.get(id);
    const origin = patch?.originOf(line, column) ?? { line, column };
    const place = this.placeAsWritten(id, origin.line + 1, origin.column + 1);
    return origin.variable ? { ...place, variable: origin.variable } : place;
  }

  /** A place in the text as its author wrote it, counted from 1. */
  placeAsWritten(id: string, line: number, column: number): Place {
    return placeIn(this.nameOf(id), this.#texts.get(id)?.original, line, column);
  }

  #withPresets(id: string, text: string, syntax: Syntax): Patch {
    try {
      return this.#presets.apply(text, syntax, this.#texts.size === 0);
    } catch {
      // Let Sass report a syntax error, which it explains better. The warning is for a file that only Sass can parse.
      this.warnings.push(diagnose('PRESETS_SKIPPED', { path: this.nameOf(id) }, { file: this.nameOf(id) }));
      return new Patch(text);
    }
  }
}
