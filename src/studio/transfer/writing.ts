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
import { partsOfId } from '../../shared/token-id.ts';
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
type Trace = Pick<TargetState, 'inputs' | 'places'>;
type Result = Partial<Omit<Writing, 'entry'>>;

const UNAPPLIED: Result = { obstacle: { code: 'PATCH_UNAPPLIED' } };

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

class Writer {
  readonly #snapshot: Snapshot;
  readonly #sources: readonly Source[];
  readonly #places: readonly Readonly<Record<string, string>>[];
  /** The ids of the places that have an override. */
  readonly #taken: ReadonlySet<string>;
  readonly #placement: Placement;
  readonly #namesakes: ReturnType<typeof namesakeFinder>;
  readonly #roots: Roots;

  constructor(snapshot: Snapshot, sources: readonly Source[], traces: readonly Trace[], placement: Placement) {
    this.#snapshot = snapshot;
    this.#sources = sources;
    this.#places = traces.map(({ places }) => places);
    this.#taken = new Set(this.#places.flatMap(Object.values));
    this.#placement = placement;
    this.#namesakes = namesakeFinder(sources);
    this.#roots = new Roots(snapshot.config);
  }

  write({ setting, key, value }: DesignEntry): Result {
    if (setting === 'overrides' && isPageId(key)) return { obstacle: { code: 'PATCH_PAGE' } };
    const text = (setting === 'overrides' ? this.#placement.expressionOf(key) : value) ?? undefined;
    if (text === undefined) return UNAPPLIED;
    const usesUpload = Object.entries(this.#snapshot.design.uploads).some(([name, one]) => isUsedIn(text, name, one));
    // The override of a font's `@import` names the font that replaces it. The patch only takes that rule out.
    const isImport = setting === 'overrides' && partsOfId(key).name.startsWith('@import');
    if (usesUpload && !isImport) return { obstacle: { code: 'PATCH_UPLOAD' } };
    if (setting === 'customScss') return this.#custom(key, text);
    if (setting === 'variables') return this.#preset(key, text);
    return isWrittenId(key) ? this.#written(key, text) : this.#override(key, text);
  }

  #override(id: string, value: string): Result {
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
    return isWritten ? {} : UNAPPLIED;
  }

  /** A written value is replaced in the theme's own files. Its override stays for as long as a package has it too. */
  #written(id: string, value: string): Result {
    const valuesIn = (text: string, syntax: Source['syntax']): (string | undefined)[] =>
      literalsOf(text, syntax).map(writtenIdOf);
    const [next] = valuesIn(`${id.endsWith('|font') ? 'font-family' : 'color'}: ${value}`, 'scss');
    const all = this.#sources.flatMap((source) =>
      literalsInRules(source)
        .filter((literal) => writtenIdOf(literal) === id && !this.#taken.has(tokenId(source.file, literal)))
        .flatMap((literal) => editOfWritten(literal, value, source.syntax === 'css') ?? [])
        .filter((edit) => alters(source.text, edit))
        .map((edit) => [source, edit] as const),
    );
    if (all.length === 0) {
      const isThere = this.#sources.some(({ text, syntax }) =>
        next ? valuesIn(text, syntax).includes(next) : text.includes(value),
      );
      return isThere ? {} : UNAPPLIED;
    }
    if (next && next !== id && this.#placement.written.has(next)) return { obstacle: { code: 'PATCH_CHAINED' } };
    const edits = all.filter(([source]) => this.#isOurs(source));
    const file = this.#foreignFile(all);
    return file ? { edits, obstacle: { code: edits.length > 0 ? 'PATCH_PARTLY' : 'PATCH_FOREIGN', file } } : { edits };
  }

  /** A preset wins over every `!default` of its name, so it is written into each of those in the theme's own files. */
  #preset(name: string, value: string): Result {
    const defaults = this.#namesakes(`$${canonicalName(name)}`, false).filter(({ place }) => place.isDefault);
    const ours = defaults.filter(({ file }) => this.#isOurs(this.#sourceOf(file)));
    if (defaults.length === 0) return { obstacle: { code: 'PATCH_NO_DEFAULT' } };
    return this.#at(ours.length > 0 ? ours.filter(({ id }) => !this.#taken.has(id)) : defaults, value);
  }

  #at(places: readonly Occurrence[], value: string): Result {
    const edits = places.flatMap(({ file, place }) => {
      const source = this.#sourceOf(file);
      return editsFor(source, place, value).map((edit) => [source, edit] as const);
    });
    const file = this.#foreignFile(edits);
    return file ? { obstacle: { code: 'PATCH_FOREIGN', file } } : { edits };
  }

  #custom(cssPath: string, custom: string): Result {
    const { targets } = this.#snapshot;
    const { scssPath = '' } = targets.find(({ pair }) => pair.cssPath === cssPath)?.pair ?? {};
    const source = this.#sources.find(({ file }) => file.replace(/^parent:/, '') === scssPath);
    if (!source) return UNAPPLIED;
    const sameSource = targets.filter(({ pair }) => pair.scssPath === scssPath);
    const isShared = source.entries.length > 1 || sameSource.some(({ config }) => config.customScss !== custom);
    if (!this.#isOurs(source)) return { obstacle: { code: 'PATCH_FOREIGN', file: scssPath } };
    if (source.syntax !== 'scss') return { obstacle: { code: 'PATCH_SYNTAX', file: scssPath } };
    if (isShared) return { obstacle: { code: 'PATCH_SHARED', file: scssPath } };
    return { edits: editsToAppend(source.text, custom).map((edit) => [source, edit]) };
  }

  /** The name of the first file among those of `edits` that is not the theme's own. */
  #foreignFile(edits: Writing['edits']): string | undefined {
    const [source] = edits.find(([one]) => !this.#isOurs(one)) ?? [];
    return source && this.#roots.name(source.absolute);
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

function editsFor({ text, syntax }: Source, place: ValuePlace, value: string): Insertion[] {
  const edit = new ValueEdit(text, syntax, place);
  if (place.type !== 'literal') assignOverride(edit, value, syntax === 'css');
  const edits = place.type === 'literal' ? [editOfLiteral(place as Literal, value) ?? []].flat() : edit.insertions;
  // A rule that is taken out leaves no semicolon or empty line behind.
  const tail = /^[ \t]*;?[ \t]*\n?/.exec(text.slice(place.end))?.[0].length ?? 0;
  return edits
    .filter((one) => alters(text, one))
    .map((one) => ({ ...one, length: (one.length ?? 0) + (one.text === '' ? tail : 0) }));
}

function alters(source: string, { offset, length = 0, text }: Insertion): boolean {
  return source.slice(offset, offset + length) !== text;
}

/** The edits that add to the entry `text` that part of `custom` which it does not have yet. A `@use` goes to the top. */
function editsToAppend(text: string, custom: string): Insertion[] {
  const rest = withoutDeployed(text, custom);
  if (rest.trim() === '') return [];
  const [, ...insertions] = appendCustom(text, rest);
  const body = (insertions.pop() as Insertion).text.replace(/^[ \t]*;?[ \t]*$/gm, '').trim();
  const lastCode = new MaskedText(text).trim({ start: 0, end: text.length }).end;
  const uses = insertions.map(({ offset, text: rule }) => ({
    offset,
    text: `${offset === text.length ? '\n' : ''}${rule.replace(/;+$/, ';')}\n`,
  }));
  return [
    ...(lastCode === 0 || /[;}]/.test(text[lastCode - 1] as string) ? [] : [{ offset: lastCode, text: ';' }]),
    ...uses,
    { offset: text.length, text: `${text.endsWith('\n') ? '' : '\n'}\n${headingOf(custom)}\n${body}\n` },
  ];
}
