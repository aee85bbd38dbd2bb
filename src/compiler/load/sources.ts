// Sass never reads the theme itself. We read each file, so that we can check the read boundary, decode it, apply the
// source transforms, and hash exactly what is compiled.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { LRUCache } from 'lru-cache';
import type { Syntax } from 'sass-embedded';
import { type Decoded, decode } from '../../files/decode.ts';
import { realPath } from '../../files/disk.ts';
import { encodingWarnings } from '../../files/encoding-warning.ts';
import { diagnose, type Position, positionIn } from '../../shared/diagnostic.ts';
import { causeOf, compileError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { encodePath } from '../../shared/paths.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { CUSTOM_ID, CUSTOM_NAME, wrapCustom } from '../syntax/custom-scss.ts';
import { type Origin, Patch } from '../syntax/patch.ts';
import type { Patcher } from './patcher.ts';
import type { DependencyTracker } from './tracker.ts';

export const MAX_SOURCE_BYTES = 10 * 1024 * 1024;

/** The texts of files by their hash, so that a rebuild reads only those that have changed. */
const decodedFiles = new LRUCache<string, Decoded>({
  maxSize: 8_000_000,
  sizeCalculation: ({ text }) => text.length + 200,
});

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
  /** The ids by which importers want their texts named in a source map. */
  readonly mapIds = new Map<string, string>();
  #texts = new Map<string, Patch>();
  readonly #syntaxes = new Map<string, Syntax>();
  readonly #warnings = new Map<string, Diagnostic[]>();
  readonly #tracker: DependencyTracker;
  readonly #patcher: Patcher;
  /** The id of the entry, which gets the presets as globals. */
  #entry: string | undefined;

  constructor(tracker: DependencyTracker, patcher: Patcher) {
    this.#tracker = tracker;
    this.#patcher = patcher;
  }

  get ids(): string[] {
    return [...this.#texts.keys()];
  }

  /** The texts as their authors wrote them, without those of our own making. */
  get originals(): { id: string; text: string; syntax: Syntax }[] {
    return [...this.#texts].flatMap(([id, { original }]) => {
      const syntax = this.#syntaxes.get(id);
      return syntax ? { id, text: original, syntax } : [];
    });
  }

  /** Our own warnings about the texts, such as a guessed encoding. */
  get warnings(): Diagnostic[] {
    return this.ids.flatMap((id) => this.#warnings.get(id) ?? []);
  }

  get(id: string): Patch | undefined {
    return this.#texts.get(id);
  }

  read(file: string): string {
    const tracker = this.#tracker;
    let decoded = decodedFiles.get(tracker.knownHash(file) ?? '');
    if (!decoded) {
      const bytes = readAllowed(tracker, file);
      decoded = decode(bytes);
      decodedFiles.set(hashOf(bytes), decoded);
    }
    if (decoded.guessed) this.#warnings.set(file, encodingWarnings(this.nameOf(file), decoded));
    return this.#patcher.sourceTexts?.get(realPath(file)) ?? decoded.text;
  }

  /** Forgets the sources that Sass has not loaded, and puts the others in the order of `ids`, whose first is the entry. */
  keepOnly([entry = '', ...ids]: readonly string[]): void {
    const kept = [entry, CUSTOM_ID, ...ids].filter((id) => this.#texts.has(id));
    this.#texts = new Map(kept.map((id) => [id, this.#texts.get(id) as Patch]));
  }

  /** Registers a source, and returns the text to give to Sass, with the settings' changes. */
  async add(id: string, source: string | Patch, syntax: Syntax): Promise<string> {
    const patch = typeof source === 'string' ? await this.#patch(id, source, syntax) : source;
    this.#texts.set(id, patch);
    if (typeof source === 'string') this.#syntaxes.set(id, syntax);
    return patch.text;
  }

  /** Registers the entry and its custom SCSS, and returns the stylesheet that Sass is to start from. */
  async addEntry(file: string, text: string, syntax: Syntax): Promise<{ file: string; text: string; syntax: Syntax }> {
    const { custom } = this.#patcher;
    this.#entry = file;
    const wrapper =
      custom && syntax !== 'scss'
        ? wrapCustom(`./${encodePath(path.basename(file))}`, text, syntax, custom)
        : undefined;
    const root = wrapper ? `${file} (custom)` : file;
    const patched = await this.add(root, wrapper ?? text, syntax);
    if (custom) this.#texts.set(CUSTOM_ID, new Patch(custom));
    return { file: root, text: patched, syntax: wrapper ? 'scss' : syntax };
  }

  /** Maps Sass's zero-based position to the text that its author wrote, which may be the custom SCSS. */
  originOf(id: string, line: number, column: number): Origin & { id: string } {
    const origin = this.#texts.get(id)?.originOf(line, column) ?? { line, column };
    const inCustom = origin.custom === undefined ? undefined : this.#texts.get(CUSTOM_ID)?.positionOf(origin.custom);
    return inCustom ? { ...inCustom, id: CUSTOM_ID } : { ...origin, id };
  }

  nameOf(id: string): string {
    if (id === CUSTOM_ID) return CUSTOM_NAME;
    return path.isAbsolute(id) ? this.#tracker.roots.name(id) : id;
  }

  /** Turns Sass's zero-based line and column into a position that can be shown, with an excerpt. */
  position(id: string, line: number, column: number): Position {
    const origin = this.originOf(id, line, column);
    return this.positionAsWritten(origin.id, origin.line + 1, origin.column + 1);
  }

  /** A position in the text as its author wrote it, counted from 1. */
  positionAsWritten(id: string, line: number, column: number): Position {
    return positionIn(this.nameOf(id), this.#texts.get(id)?.original, line, column);
  }

  #warn(id: string, warning: Diagnostic): void {
    this.#warnings.set(id, [...(this.#warnings.get(id) ?? []), warning]);
  }

  async #patch(id: string, text: string, syntax: Syntax): Promise<Patch> {
    try {
      return await this.#patcher.patch({ id, text, syntax }, id === this.#entry);
    } catch {
      // Let Sass report a syntax error, which it explains better. The warning is for a file that only Sass can parse.
      this.#warn(id, diagnose('PRESETS_SKIPPED', { path: this.nameOf(id) }, { file: this.nameOf(id) }));
      return new Patch(text);
    }
  }
}
