// Sass never reads the theme itself. We read each file, so that we can check the read boundary, decode it, apply the
// source transforms, and hash exactly what is compiled.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { LRUCache } from 'lru-cache';
import type { Syntax } from 'sass-embedded';
import { type Decoded, decode } from '../../files/decode.ts';
import { realPath } from '../../files/disk.ts';
import { encodingWarnings } from '../../files/encoding-warning.ts';
import { diagnose, NOWHERE, type Position, positionIn, positionOfMatch } from '../../shared/diagnostic.ts';
import { causeOf, compileError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { encodePath } from '../../shared/paths.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Source } from '../config/transform.ts';
import { CUSTOM_ID, CUSTOM_NAME, wrapCustom } from '../syntax/custom-scss.ts';
import { type Origin, Patch } from '../syntax/patch.ts';
import { PRESETS_URL } from '../syntax/presets.ts';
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

/** A position in a source as its author wrote it. Line and column count from 0. */
export type SourcePosition = Origin & { readonly id: string };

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
  /** If Sass has read a copy: the id of each source by its path there. */
  #copies: ReadonlyMap<string, string> | undefined;

  constructor(tracker: DependencyTracker, patcher: Patcher) {
    this.#tracker = tracker;
    this.#patcher = patcher;
  }

  get ids(): string[] {
    return [...this.#texts.keys()];
  }

  /** The texts as their authors wrote them, without those of our own making. */
  get originals(): Source[] {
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

  /** The decoded text of `file`, which becomes a dependency. */
  read(file: string): string {
    const tracker = this.#tracker;
    let decoded = decodedFiles.get(tracker.knownHash(file) ?? '');
    if (!decoded) {
      const bytes = readAllowed(tracker, file);
      decoded = decode(bytes);
      decodedFiles.set(hashOf(bytes), decoded);
    }
    if (decoded.guessed) this.#warnings.set(file, encodingWarnings(this.nameOf(file), decoded));
    return this.#patcher.config.sourceTexts?.get(realPath(file)) ?? decoded.text;
  }

  /** Registers a source, and returns the text to give to Sass, with the settings' changes. */
  async add(id: string, text: string, syntax: Syntax): Promise<string> {
    const patch = await this.#patcher.patch({ id, text, syntax }, id === this.#entry).catch(() => {
      // Let Sass report a syntax error, which it explains better. The warning is for a file that only Sass can parse.
      const warning = diagnose('PRESETS_SKIPPED', { path: this.nameOf(id) }, { file: this.nameOf(id) });
      this.#warnings.set(id, [...(this.#warnings.get(id) ?? []), warning]);
      return new Patch(text);
    });
    this.#syntaxes.set(id, syntax);
    return this.#set(id, patch);
  }

  /** Registers the module `theme:variables`, and returns its text. */
  addPresets(): string {
    return this.#set(PRESETS_URL, this.#patcher.presets.module());
  }

  /** Registers the entry and its custom SCSS, and returns the stylesheet that Sass is to start from. */
  async addEntry(file: string, text: string, syntax: Syntax): Promise<Source> {
    const { custom } = this.#patcher;
    this.#entry = file;
    // Custom SCSS cannot be appended to another syntax, so Sass starts from a wrapper that loads the entry.
    const isWrapped = custom !== '' && syntax !== 'scss';
    const id = isWrapped ? `${file} (custom)` : file;
    const patched = isWrapped
      ? this.#set(id, wrapCustom(`./${encodePath(path.basename(file))}`, text, syntax, custom))
      : await this.add(id, text, syntax);
    if (custom) this.#set(CUSTOM_ID, new Patch(custom));
    return { id, text: patched, syntax: isWrapped ? 'scss' : syntax };
  }

  /** Keeps only the sources that Sass has loaded from a copy, in Sass's order. `copies` has their ids by their paths there. */
  loadedAs(copies: ReadonlyMap<string, string>): void {
    const [entry = '', ...others] = copies.values();
    const kept = [entry, CUSTOM_ID, ...others].filter((id) => this.#texts.has(id));
    this.#texts = new Map(kept.map((id) => [id, this.#texts.get(id) as Patch]));
    this.#copies = copies;
  }

  /** The id of the source that Sass knows by `url`. */
  idAt(url: URL | string): string {
    return this.#copies?.get(idOf(url)) ?? idOf(url);
  }

  /** The id of the source that a stack trace of Sass shows as `shown`, which may be relative to Sass's working folder. */
  idInStack(shown: string): string | undefined {
    const ids = this.#copies ?? new Map(this.ids.map((id) => [id, id]));
    const tail = path.sep + shown.replace(/^(\.\.[/\\])+/, '');
    return ids.get(shown) ?? [...ids].find(([name]) => name.endsWith(tail))?.[1];
  }

  /** Maps a position in the text that Sass got to the text that its author wrote, which may be the custom SCSS. */
  originOf(id: string, { line, column }: Origin): SourcePosition {
    const origin = this.#texts.get(id)?.originOf(line, column) ?? { line, column };
    const inCustom = origin.custom === undefined ? undefined : this.#texts.get(CUSTOM_ID)?.positionOf(origin.custom);
    return inCustom ? { ...inCustom, id: CUSTOM_ID } : { ...origin, id };
  }

  nameOf(id: string): string {
    if (id === CUSTOM_ID) return CUSTOM_NAME;
    return path.isAbsolute(id) ? this.#tracker.roots.name(id) : id;
  }

  /** A position as a diagnostic shows it: counted from 1, with the file's name and an excerpt. */
  show(at: SourcePosition | undefined): Position {
    return at ? positionIn(this.nameOf(at.id), this.#texts.get(at.id)?.original, at.line + 1, at.column + 1) : NOWHERE;
  }

  /** The first position in the sources that matches `pattern`. */
  locate(pattern: RegExp): Position {
    for (const [id, { original }] of this.#texts) {
      const position = positionOfMatch(this.nameOf(id), original, pattern);
      if (position) return position;
    }
    return NOWHERE;
  }

  #set(id: string, patch: Patch): string {
    this.#texts.set(id, patch);
    return patch.text;
  }
}
