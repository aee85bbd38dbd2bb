// Works out how each entry of the design would be written into the theme's own files.
import { Roots } from '../../compiler/config/index.ts';
import {
  appendCustom,
  canonicalName,
  headingOf,
  type Insertion,
  MaskedText,
  ValueEdit,
  type ValuePlace,
  withoutDeployed,
} from '../../compiler/syntax/index.ts';
import { type DesignEntry, entriesOf } from '../../design/changes.ts';
import {
  assignOverride,
  editOfLiteral,
  editOfWritten,
  isWrittenId,
  type Literal,
  literalsInRules,
  literalsOf,
  NO_PLAN,
  namesakeFinder,
  type Occurrence,
  Placement,
  partsOfId,
  tokenId,
  withPicturesDecoded,
  writtenIdOf,
} from '../../design/overrides/index.ts';
import { type Source, sourcesOf } from '../../design/sources.ts';
import { isUsedIn } from '../../design/upload-usage.ts';
import { realPath } from '../../files/disk.ts';
import { own } from '../../shared/keyed.ts';
import type { Code } from '../../shared/messages.ts';
import { isPageId } from '../../shared/page-token.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { TargetState } from '../../store/store.ts';
import type { StudioTheme } from '../tokens/studio-theme.ts';

/** How one entry is written. With no edits and no obstacle, the sources have it already. */
export interface Writing {
  readonly entry: DesignEntry;
  readonly edits: readonly (readonly [Source, Insertion])[];
  /** Why it cannot be written, and the file that is in the way. */
  readonly obstacle?: { readonly code: Code; readonly file?: string };
}

/** What one compile has read, and where its overrides took effect. */
export type Trace = Pick<TargetState, 'inputs' | 'places'>;

/** How each entry of the design would be written, judged by these compiles of the pairs. */
export async function writingsOf(
  theme: Pick<StudioTheme, 'tokenIndex'>,
  snapshot: Snapshot,
  traces: readonly Trace[],
): Promise<Writing[]> {
  const { variables, overrides, customScss } = snapshot.design;
  const sources = await sourcesOf(
    snapshot,
    traces.flatMap(({ inputs }) => inputs ?? []),
  );
  const design = { variables, overrides, anchors: {} };
  // A `same-as()` that points to a computed value is written as the result that Sass has computed.
  const tokens =
    new Placement(design, NO_PLAN).asked.size > 0 ? (await (await theme.tokenIndex()).all(snapshot)).tokens : [];
  const values = Object.fromEntries(tokens.map(({ id, resolved }) => [id, resolved]));
  const writer = new Writer(snapshot, sources, traces, new Placement(design, { ...NO_PLAN, values }));
  return entriesOf({ variables, overrides, customScss }).map((entry) => ({ entry, edits: [], ...writer.write(entry) }));
}

function editsFor({ text, syntax }: Source, place: ValuePlace, value: string): Insertion[] {
  if (place.type === 'literal') return [editOfLiteral(place as Literal, value) ?? []].flat();
  const edit = new ValueEdit(text, syntax, place);
  assignOverride(edit, value, syntax === 'css');
  return edit.insertions;
}

type Result = Partial<Omit<Writing, 'entry'>>;

class Writer {
  readonly #snapshot: Snapshot;
  readonly #sources: readonly Source[];
  readonly #places: readonly Readonly<Record<string, string>>[];
  readonly #placement: Placement;
  readonly #namesakes: ReturnType<typeof namesakeFinder>;
  readonly #roots: Roots;

  constructor(snapshot: Snapshot, sources: readonly Source[], traces: readonly Trace[], placement: Placement) {
    this.#snapshot = snapshot;
    this.#sources = sources;
    this.#places = traces.map(({ places }) => places);
    this.#placement = placement;
    this.#namesakes = namesakeFinder(sources);
    this.#roots = new Roots(snapshot.config);
  }

  write({ setting, key, value }: DesignEntry): Result {
    if (setting === 'overrides' && isPageId(key)) return { obstacle: { code: 'PATCH_PAGE' } };
    const text = (setting === 'overrides' ? this.#placement.valueOf(key) : value) ?? undefined;
    const isUpload = Object.entries(this.#snapshot.design.uploads).some(([name, upload]) =>
      isUsedIn(text ?? '', name, upload),
    );
    if (text === undefined) return { obstacle: { code: 'PATCH_UNAPPLIED' } };
    if (setting === 'overrides' && partsOfId(key).name.startsWith('@import')) return this.#override(key, text);
    if (isUpload) return { obstacle: { code: 'PATCH_UPLOAD' } };
    return setting === 'customScss'
      ? this.#custom(key, text)
      : setting === 'overrides'
        ? this.#override(key, text)
        : this.#preset(key, text);
  }

  #override(id: string, value: string): Result {
    if (isWrittenId(id)) return this.#written(id, value);
    const places = [...new Set(this.#places.flatMap((ids) => own(ids, id) ?? []))].flatMap((placeId) => {
      const { name, isLiteral } = partsOfId(placeId);
      return this.#namesakes(name, isLiteral).filter((one) => one.id === placeId);
    });
    if (places.length > 0) return this.#at(places, value);
    // A literal's id is made from its text, so the id finds nothing once the patch has been applied.
    const { file, name, isLiteral } = partsOfId(id);
    const source = this.#sources.find((one) => one.file === file);
    const text = source && withPicturesDecoded(source.text);
    const isWritten =
      isLiteral && (name.startsWith('@import') ? text?.includes(name) === false : text?.includes(value));
    return isWritten ? {} : { obstacle: { code: 'PATCH_UNAPPLIED' } };
  }

  /** A written value is replaced in the theme's own files. Its override stays for as long as a package has it too. */
  #written(id: string, value: string): Result {
    const valuesIn = (text: string, syntax: Source['syntax']): (string | undefined)[] =>
      literalsOf(text, syntax).map(writtenIdOf);
    const [next] = valuesIn(`${id.endsWith('|font') ? 'font-family' : 'color'}: ${value}`, 'scss');
    const taken = new Set(this.#places.flatMap(Object.values));
    const all = this.#sources.flatMap((source) =>
      literalsInRules(source)
        .filter((literal) => writtenIdOf(literal) === id && !taken.has(tokenId(source.file, literal)))
        .flatMap((literal) => editOfWritten(literal, value, source.syntax === 'css') ?? [])
        .filter(({ offset, length = 0, text }) => source.text.slice(offset, offset + length) !== text)
        .map((edit) => [source, edit] as const),
    );
    if (all.length === 0) {
      const isThere = this.#sources.some(({ text, syntax }) =>
        next ? valuesIn(text, syntax).includes(next) : text.includes(value),
      );
      return isThere ? {} : { obstacle: { code: 'PATCH_UNAPPLIED' } };
    }
    if (next && next !== id && this.#placement.written.has(next)) return { obstacle: { code: 'PATCH_CHAINED' } };
    const foreign = all.find(([source]) => !this.#isOurs(source))?.[0];
    return {
      edits: all.filter(([source]) => this.#isOurs(source)),
      ...(foreign && { obstacle: { code: 'PATCH_FOREIGN', file: this.#roots.name(foreign.absolute) } }),
    };
  }

  /** A preset wins over every `!default` of its name, so it is written into each of those in the theme's own files. */
  #preset(name: string, value: string): Result {
    const taken = new Set(this.#places.flatMap(Object.values));
    const defaults = this.#namesakes(`$${canonicalName(name)}`, false).filter(({ place }) => place.isDefault);
    const ours = defaults.filter(({ file }) => this.#isOurs(this.#sourceOf(file)));
    if (defaults.length === 0) return { obstacle: { code: 'PATCH_NO_DEFAULT' } };
    return this.#at(ours.length > 0 ? ours.filter(({ id }) => !taken.has(id)) : defaults, value);
  }

  #at(places: readonly Occurrence[], value: string): Result {
    const edits = places.flatMap(({ file, place }) => {
      const source = this.#sourceOf(file);
      const found = editsFor(source, place, value);
      // A rule that is taken out leaves no semicolon or empty line behind.
      const tail = (edit: Insertion): number =>
        edit.text === '' ? (/^[ \t]*;?[ \t]*\n?/.exec(source.text.slice(place.end))?.[0].length ?? 0) : 0;
      return found.map((edit) => [source, { ...edit, length: (edit.length ?? 0) + tail(edit) }] as const);
    });
    const foreign = edits.find(([source]) => !this.#isOurs(source))?.[0];
    return foreign ? { obstacle: { code: 'PATCH_FOREIGN', file: this.#roots.name(foreign.absolute) } } : { edits };
  }

  #custom(cssPath: string, custom: string): Result {
    const { records } = this.#snapshot;
    const { scssPath = '' } = records.find(({ pair }) => pair.cssPath === cssPath)?.pair ?? {};
    const source = this.#sources.find(({ file }) => file.replace(/^parent:/, '') === scssPath);
    if (!source) return { obstacle: { code: 'PATCH_UNAPPLIED' } };
    const sameSource = records.filter(({ pair }) => pair.scssPath === scssPath);
    const isShared = source.entries.length > 1 || sameSource.some(({ config }) => config.customScss !== custom);
    const code = !this.#isOurs(source)
      ? 'PATCH_FOREIGN'
      : source.syntax !== 'scss'
        ? 'PATCH_SYNTAX'
        : isShared
          ? 'PATCH_SHARED'
          : undefined;
    if (code) return { obstacle: { code, file: scssPath } };
    const rest = withoutDeployed(source.text, custom);
    if (rest.trim() === '') return {};

    const [, ...insertions] = appendCustom(source.text, rest);
    const body = (insertions.pop() as Insertion).text.replace(/^[ \t]*;?[ \t]*$/gm, '').trim();
    const { text } = source;
    const lastCode = new MaskedText(text).trim({ start: 0, end: text.length }).end;
    const uses = insertions.map(({ offset, text: rule }) => ({
      offset,
      text: `${offset === text.length ? '\n' : ''}${rule.replace(/;+$/, ';')}\n`,
    }));
    const edits = [
      ...(lastCode === 0 || /[;}]/.test(text[lastCode - 1] as string) ? [] : [{ offset: lastCode, text: ';' }]),
      ...uses,
      { offset: text.length, text: `${text.endsWith('\n') ? '' : '\n'}\n${headingOf(custom)}\n${body}\n` },
    ];
    return { edits: edits.map((edit) => [source, edit]) };
  }

  #sourceOf(file: string): Source {
    return this.#sources.find((source) => source.file === file) as Source;
  }

  /** A symbolic link in the theme may lead to a file that is not the theme's. */
  #isOurs({ absolute }: Source): boolean {
    const roots = this.#roots;
    return [absolute, realPath(absolute)].every(
      (file) => !roots.isPackage(file) && roots.layerOf(file) === roots.theme,
    );
  }
}
