import path from 'node:path';
import type { Syntax } from 'sass-embedded';
import { relative } from '../../shared/paths.ts';
import { type Config, needsDirectives } from '../config/config.ts';
import type { Job } from '../config/job.ts';
import type { Roots } from '../config/roots.ts';
import { appendCustom } from '../syntax/custom-scss.ts';
import { keepDirectives } from '../syntax/directives.ts';
import { editsAt, partsOfId, tokenId } from '../syntax/overrides.ts';
import { type Insertion, Patch } from '../syntax/patch.ts';
import { placesCache, placesOf } from '../syntax/places.ts';
import { Presets } from '../syntax/presets.ts';
import { statementsCache } from '../syntax/statements.ts';

/** Makes the changes that the settings ask for in the texts that Sass gets: presets, overrides and custom SCSS. */
export class Patcher {
  readonly presets: Presets;
  readonly custom: string;
  readonly #overrides: Readonly<Record<string, string>>;
  /** The ids of the overrides, by the file that they are for. */
  readonly #idsByFile = new Map<string, string[]>();
  readonly #roots: Roots;
  readonly #probe: Job['probe'];
  readonly #keepsDirectives: boolean;

  constructor(config: Config, roots: Roots, probe: Job['probe']) {
    const { variables, overrides = {}, customScss = '' } = config;
    this.#keepsDirectives = needsDirectives(config);
    this.presets = new Presets(variables);
    this.custom = this.#keepsDirectives ? new Patch(customScss, keepDirectives(customScss)).text : customScss;
    this.#overrides = overrides;
    this.#roots = roots;
    this.#probe = probe;
    for (const id of Object.keys(overrides)) {
      const { file } = partsOfId(id);
      this.#idsByFile.get(file)?.push(id) ?? this.#idsByFile.set(file, [id]);
    }
  }

  /** Does the slow part of `patch` ahead of it, without stalling the host. */
  async prepare(id: string, text: string, syntax: Syntax): Promise<void> {
    if (this.#needsPlaces(this.#fileOf(id), text)) await placesCache.prepare(text, syntax);
    if (!this.presets.isEmpty && this.presets.mayDeclare(text)) await statementsCache.prepare(text, syntax);
  }

  /** The source `id` as Sass is to see it, and the names of its overrides that have no place. Throws if it cannot be parsed. */
  patch(id: string, text: string, syntax: Syntax, isEntry: boolean): { patch: Patch; unplaced: string[] } {
    const file = this.#fileOf(id);
    const unplaced = new Set(this.#idsByFile.get(file));
    const edits = (this.#needsPlaces(file, text) ? placesOf(text, syntax) : []).flatMap((place) => {
      const token = tokenId(file, place);
      const override = unplaced.delete(token) ? this.#overrides[token] : undefined;
      const preset = place.isDefault ? this.presets.get(place.name) : undefined;
      return editsAt(text, syntax, place, { override, preset, probe: this.#probe?.(token, id, place) });
    });
    const isReplaced = ({ offset }: Insertion): boolean =>
      edits.some((edit) => edit.offset < offset && offset < edit.offset + (edit.length ?? 0));
    if (this.#keepsDirectives) edits.push(...keepDirectives(text).filter((one) => !isReplaced(one)));
    const custom = isEntry && this.custom && syntax === 'scss' ? appendCustom(text, this.custom) : [];
    // Of insertions at one offset, the earlier comes first. A @use must come before the presets that start the body.
    const [hoisted, last] = [
      custom.filter(({ offset }) => offset < text.length),
      custom.filter(({ offset }) => offset === text.length),
    ];
    const patch = new Patch(text, [...hoisted, ...this.presets.declarations(text, syntax, isEntry), ...edits, ...last]);
    return { patch, unplaced: [...unplaced].map((token) => partsOfId(token).name) };
  }

  #needsPlaces(file: string, text: string): boolean {
    const forwardsPreset = (): boolean => text.includes('@forward') && this.presets.mayDeclare(text);
    return this.#idsByFile.has(file) || this.#probe !== undefined || forwardsPreset();
  }

  /** The name of a source in a token's id. It stays the same when the theme is moved, or a package is installed higher up. */
  #fileOf(id: string): string {
    if (!path.isAbsolute(id) || (this.#idsByFile.size === 0 && !this.#probe)) return id;
    const roots = this.#roots;
    if (roots.isPackage(id)) return id.slice(id.lastIndexOf('node_modules')).replaceAll(path.sep, '/');
    const layer = roots.layerOf(id);
    return layer && layer !== roots.theme ? `parent:${relative(layer, id)}` : roots.name(id);
  }
}
