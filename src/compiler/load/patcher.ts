import { type Config, needsDirectives } from '../config/config.ts';
import type { Source, SourceEdits, TransformHooks } from '../config/transform.ts';
import { appendCustom, withoutDeployed } from '../syntax/custom-scss.ts';
import { keepDirectives } from '../syntax/directives.ts';
import { type Insertion, Patch } from '../syntax/patch.ts';
import { placesOf, placesQuery } from '../syntax/places.ts';
import { Presets } from '../syntax/presets.ts';
import { statementsQuery } from '../syntax/statements.ts';
import { ValueEdit } from '../syntax/value-edit.ts';

/** Makes the texts that Sass gets: the sources with the presets, the custom SCSS and the edits of the source transforms. */
export class Patcher {
  readonly config: Config;
  readonly presets: Presets;
  /** The custom SCSS as Sass is to see it. */
  readonly custom: string;
  readonly #transforms: readonly TransformHooks[];
  readonly #keepsDirectives: boolean;

  constructor(config: Config, transforms: readonly TransformHooks[]) {
    this.config = config;
    this.#transforms = transforms;
    this.#keepsDirectives = needsDirectives(config);
    this.presets = new Presets(config.variables);
    this.custom = this.#withDirectivesKept(config.customScss ?? '');
  }

  /** `source` as Sass is to see it. Rejects if it has to be parsed, and cannot be. */
  async patch(source: Source, isEntry: boolean): Promise<Patch> {
    const { text, syntax } = source;
    const changes: SourceEdits[] = [];
    for (const hooks of this.#transforms) changes.push((await hooks.transform?.(source, isEntry)) ?? {});
    const insertions = changes.flatMap((change) => change.insertions ?? []);

    const edits = await this.#editValues(source, changes);
    const addUncovered = (more: readonly Insertion[]): void => {
      edits.push(...more.filter((one) => !edits.some((edit) => covers(edit, one))));
    };
    addUncovered(insertions.filter(({ length }) => length));
    if (this.#keepsDirectives) addUncovered(keepDirectives(text));

    if (this.presets.mayDeclare(text)) await statementsQuery.prepare(text, syntax);
    const presets = this.presets.declarations(text, syntax, isEntry);
    const added = [...(isEntry ? this.#customIn(source) : []), ...insertions.filter(({ length }) => !length)];
    // Of insertions at one offset, the earlier comes first. A @use must come before the presets that start the body.
    const hoisted = added.filter(({ offset }) => offset < text.length);
    const last = added.filter(({ offset }) => offset === text.length);
    return new Patch(text, [...hoisted, ...presets, ...edits, ...last]);
  }

  async #editValues({ text, syntax }: Source, changes: readonly SourceEdits[]): Promise<Insertion[]> {
    // Declaring a preset in front of its default is not enough if it is null, or if the default is in `@forward … with`.
    const replacesDefaults = (this.presets.hasNull || text.includes('@forward')) && this.presets.mayDeclare(text);
    if (!replacesDefaults && !changes.some((change) => change.editValue)) return [];
    await placesQuery.prepare(text, syntax);
    return placesOf(text, syntax).flatMap((place) => {
      const edit = new ValueEdit(text, syntax, place, place.isDefault ? this.presets.get(place.name) : undefined);
      for (const change of changes) change.editValue?.(edit);
      return edit.insertions;
    });
  }

  /** An entry in another syntax gets its custom SCSS through a wrapper, which `Sources` makes. */
  #customIn({ text, syntax }: Source): Insertion[] {
    if (!this.custom || syntax !== 'scss') return [];
    return appendCustom(text, this.#withDirectivesKept(withoutDeployed(text, this.config.customScss ?? '')));
  }

  #withDirectivesKept(custom: string): string {
    return this.#keepsDirectives ? new Patch(custom, keepDirectives(custom)).text : custom;
  }
}

function covers({ offset, length = 0 }: Insertion, other: Insertion): boolean {
  return offset <= other.offset && other.offset < offset + length;
}
