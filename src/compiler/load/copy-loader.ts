import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CanonicalizeContext, StringOptions } from 'sass-embedded';
import type { ScratchFolder } from '../../files/scratch.ts';
import { isCompileError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { forEachPaced } from '../../shared/pace.ts';
import { ancestors } from '../../shared/paths.ts';
import type { Load } from '../syntax/loads.ts';
import { loadsIn, readsFile } from '../syntax/loads.ts';
import { PRESETS_URL } from '../syntax/presets.ts';
import { requestOf } from './importer-chain.ts';
import type { Dependency } from './inputs.ts';
import { Loader, NOT_FOUND_IMPORTER } from './loader.ts';
import { stemsOf } from './lookup.ts';
import type { Patcher } from './patcher.ts';
import { idOf, syntaxOf } from './sources.ts';
import type { DependencyTracker } from './tracker.ts';

/**
 * Lets Sass read a private copy of the sources by itself, which saves two round trips for each file. The copy holds
 * them checked, decoded and patched, with a child theme laid over its parent.
 *
 * A file keeps its name there only if every load of that name would lead to it on the real disk too. Any other gets a
 * secret name, which no load has. So what Sass finds alone is what we would have found, and for the rest it asks us.
 */
export class CopyLoader extends Loader {
  readonly #folder: ScratchFolder;
  readonly #expected: readonly string[];
  /** Where the theme is in the copy. It is apart from other files, since a parent's neighbours are not the child's. */
  readonly #theme: string;
  /** By their paths in the copy: the sources, and what their texts and their names there depend on. */
  readonly #byPath = new Map<string, { readonly id: string; readonly facts: readonly Dependency[] }>();
  /** Each source's path in the copy, by its id. */
  readonly #paths = new Map<string, string>();

  /** `expected` are the files that Sass will probably load. */
  constructor(tracker: DependencyTracker, patcher: Patcher, folder: ScratchFolder, expected: readonly string[]) {
    super(tracker, patcher);
    this.#folder = folder;
    this.#expected = expected;
    // The theme's copy is as deep as the real one, so that no `../` leads out of the copy, and it has a secret name.
    // Sass's time for a file grows with the length of its path, so the names on the way are short.
    const way = ancestors(tracker.roots.theme).map(() => 't');
    this.#theme = path.join(folder.path, ...way.slice(1), shortHash(hashOf(folder.path)));
  }

  override async options(root: string): Promise<StringOptions<'async'>> {
    const entry = this.#note(root, this.#secretPathOf(root));
    await forEachPaced(this.#expected, async (file) => {
      try {
        if (!this.#paths.has(file)) await this.#copyFile(file);
      } catch (error) {
        // If a file that is gone or refused is still loaded, Sass will ask for it.
        if (!isCompileError(error)) throw error;
      }
    });
    this.#folder.keepOnly((file) => file !== entry && this.#byPath.has(file));
    const findFileUrl = (url: string, context: CanonicalizeContext): Promise<URL | null> => this.#find(url, context);
    return { url: pathToFileURL(entry), importers: [{ findFileUrl }, NOT_FOUND_IMPORTER] };
  }

  /**
   * Records what a run has loaded as dependencies. Returns false if Sass has read anything outside the copy, as an
   * absolute path makes it do.
   */
  recordLoaded(loadedUrls: readonly URL[]): boolean {
    const ids = new Map<string, string>();
    for (const file of loadedUrls.map(idOf)) {
      const copied = this.#byPath.get(file);
      if (!copied) return false;
      this.tracker.adopt(copied.facts);
      ids.set(file, copied.id);
    }
    this.sources.loadedAs(ids);
    return true;
  }

  /** Whether a text in the copy may name a file outside the read boundary, which Sass would then read by itself. */
  get mayLeaveBoundary(): boolean {
    const { sources, tracker } = this;
    return sources.ids.some((id) => {
      const text = sources.get(id)?.text ?? '';
      const isOutside = ({ url }: Load): boolean =>
        /^(\/|file:)|\\/.test(url) || (url.includes('../') && !tracker.roots.allows(path.resolve(id, '..', url)));
      return text.includes('load-css') || loadsIn(text, syntaxOf(id)).filter(readsFile).some(isOutside);
    });
  }

  /** What all files in the copy depend on, whether Sass has loaded them or not. */
  get factsOfAll(): Dependency[] {
    return [...this.#byPath.values()].flatMap(({ facts }) => facts);
  }

  async #find(url: string, { fromImport, containingUrl }: CanonicalizeContext): Promise<URL | null> {
    const from = containingUrl && this.#byPath.get(idOf(containingUrl))?.id;
    if (containingUrl && !from) return null;
    const original = from && path.isAbsolute(from) ? pathToFileURL(from) : null;
    const found = await this.chain.own.find(requestOf(url, { fromImport, containingUrl: original }));
    if (!found) return null;
    const id = idOf(found);
    const isText = id === PRESETS_URL || this.chain.supply(found) !== undefined;
    return pathToFileURL(this.#paths.get(id) ?? (await (isText ? this.#copyText(found) : this.#copyFile(id))));
  }

  async #copyFile(file: string): Promise<string> {
    const endRecording = this.tracker.recordApart();
    let text: string;
    let keepsName: boolean;
    let facts: Dependency[];
    try {
      text = this.sources.read(file);
      keepsName = stemsOf(file).every((stem) => this.#leadsOnlyTo(file, stem));
    } finally {
      facts = endRecording();
    }
    const copy = this.#note(file, keepsName ? this.#pathOf(file) : this.#secretPathOf(file), facts);
    this.#folder.write(copy, await this.sources.add(file, text, syntaxOf(file)));
    return copy;
  }

  /** Copies a text of our own making: the presets' module, or the loads that a wildcard stands for. */
  async #copyText(url: URL): Promise<string> {
    const copy = this.#note(idOf(url), this.#secretPathOf(idOf(url), '.scss'));
    this.#folder.write(copy, (await this.load(url))?.contents ?? '');
    return copy;
  }

  /** Whether a load of `stem` finds `file` on the real disk, and no other file. */
  #leadsOnlyTo(file: string, stem: string): boolean {
    for (const fullPath of this.tracker.roots.overlay(stem)) {
      const found = this.tracker.lookUp(fullPath, 'load');
      if (found.length > 0) return found.length === 1 && found[0] === file;
    }
    return false;
  }

  #note(id: string, copy: string, facts: readonly Dependency[] = []): string {
    this.#byPath.set(copy, { id, facts });
    this.#paths.set(id, copy);
    return copy;
  }

  #pathOf(file: string): string {
    const layer = this.tracker.roots.layerOf(file);
    return layer ? this.#theme + file.slice(layer.length) : below(path.join(this.#folder.path, 'other'), file);
  }

  /** A path that no load names. It is in the source's own folder, so that the source's relative loads work. */
  #secretPathOf(id: string, extension = path.extname(id)): string {
    const folder = path.isAbsolute(id) ? path.dirname(this.#pathOf(id)) : this.#folder.path;
    return path.join(folder, shortHash(hashOf(this.#folder.path + id)) + extension);
  }
}

/** The absolute path `file`, as a path below `folder`. */
function below(folder: string, file: string): string {
  return folder + (path.sep === '/' ? file : path.sep + file.replace(':', ''));
}
