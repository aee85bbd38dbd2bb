// Moves a design into the theme's sources: the diff that writes it there, and the entries that are redundant afterwards.
import fs from 'node:fs/promises';
import { Roots } from '../../compiler/config/index.ts';
import type { CompileOutcome } from '../../compiler/pipeline/index.ts';
import { type Insertion, Patch } from '../../compiler/syntax/index.ts';
import { changesOf, type DesignEntry, designWith, entriesOf, nameOf } from '../../design/changes.ts';
import { snapshotWith } from '../../design/pair-config.ts';
import { extrasOf } from '../../design/stored.ts';
import { findingsOf, withDesign } from '../../design/transform.ts';
import { realPath } from '../../files/disk.ts';
import { diagnose, formatBriefly } from '../../shared/diagnostic.ts';
import { ThemeScssError } from '../../shared/error.ts';
import { own } from '../../shared/keyed.ts';
import { parseReference } from '../../shared/references.ts';
import type { Design } from '../../shared/types/design.ts';
import type { Effect } from '../../shared/types/effects.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { DesignChanges } from '../../shared/types/settings.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { type EffectOptions, effectsOf } from '../effects/effects.ts';
import { Forecast, type SheetChange } from '../effects/forecast.ts';
import type { StudioTheme } from '../tokens/studio-theme.ts';
import { diffOfFile } from './file-diff.ts';
import { type Writing, writingsOf } from './writing.ts';

type PatchedTheme = Pick<StudioTheme, 'refresh' | 'store' | 'compiles' | 'tokenIndex' | 'options'>;

/**
 * The diff for `git apply`, and what applying it would change for visitors. There is a note on each entry that it leaves
 * out, and on each look that it changes. Throws if a pair does not compile.
 */
export async function patchOf(
  theme: PatchedTheme,
  options?: EffectOptions,
): Promise<{ patch: Buffer; notes: Diagnostic[]; effects: Effect[] }> {
  const snapshot = await theme.refresh();
  const outcomes = await sketchesOf(theme, snapshot);
  const error = outcomes.find((outcome) => outcome.error)?.error;
  if (error) throw new ThemeScssError('PATCH_NEEDS_COMPILE', { cause: formatBriefly(error.diagnostic) });
  const traces = outcomes.map(({ inputs, sheet }) => ({ inputs, places: findingsOf(sheet).places }));
  const writings = await writingsOf(theme, snapshot, traces);
  const notes = writings.flatMap(({ entry, obstacle }) =>
    obstacle ? diagnose(obstacle.code, { name: nameOf(entry), file: obstacle.file ?? '' }) : [],
  );

  const roots = new Roots(snapshot.config);
  const sourceTexts = patchedTexts(writings);
  const diffs: Buffer[] = [];
  for (const [absolute, text] of [...sourceTexts].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const file = roots.relative(absolute);
    const diff = diffOfFile(file, await fs.readFile(absolute), text);
    if (diff) diffs.push(diff);
    else {
      notes.push(diagnose('PATCH_ENCODING', { file }));
      sourceTexts.delete(absolute);
    }
  }

  // The sources alone will not mend the values that Sass's interpolation spoils, as we do.
  const targets = snapshot.targets.map((one) => ({ ...one, config: withDesign(one.config, { skipsMending: true }) }));
  const unmended = await sketchesOf(theme, { targets });
  const mended = snapshot.targets.filter((_, at) => unmended[at]?.sheet?.css !== outcomes[at]?.sheet?.css);
  notes.push(...mended.map(({ pair }) => diagnose('PATCH_MENDED', { path: pair.cssPath })));
  const patch = Buffer.concat(diffs);
  if (patch.length === 0) return { patch, notes, effects: [] };

  const after = snapshotWith({ ...snapshot, config: { ...snapshot.config, sourceTexts } }, snapshot.design);
  const patched = new Forecast(theme, { before: snapshot, after });
  const effects = await effectsOf(patched, options);
  const looks = await changedLooks(patched, options?.signal);
  return { patch, notes: [...notes, ...looks.map((name) => diagnose('PATCH_CHANGES_LOOK', { name }))], effects };
}

/** The looks whose CSS the patch changes. Drafts count too, and may have no build, so each is also compiled unpatched. */
async function changedLooks(patched: Forecast, signal?: AbortSignal): Promise<string[]> {
  const { before } = patched.proposal;
  const unpatched = new Forecast(patched.theme, { before, after: before });
  const names: string[] = [];
  for (const name of patched.looks(true)) {
    const [was, is] = await Promise.all([unpatched.sheets(name, signal), patched.sheets(name, signal)]);
    const differs = ({ after }: SheetChange, at: number): boolean =>
      after.css !== was[at]?.after.css || after.compiled?.error !== undefined;
    if (is.some(differs)) names.push(name);
  }
  return names;
}

/** The new text of each file that is written to. It goes by its real path, since `git apply` follows no symbolic link. */
function patchedTexts(writings: readonly Writing[]): Map<string, string> {
  const files = new Map<string, { text: string; insertions: Insertion[] }>();
  for (const [{ absolute, text }, edit] of writings.flatMap((writing) => writing.edits)) {
    const file = realPath(absolute);
    const known = files.get(file)?.insertions ?? [];
    // Drop an edit that another covers: pairs with one source append the same SCSS, and a value may contain a literal.
    if (!known.some((other) => isIn(edit, other)))
      files.set(file, { text, insertions: [...known.filter((other) => !isIn(other, edit)), edit] });
  }
  return new Map([...files].map(([file, { text, insertions }]) => [file, new Patch(text, insertions).text]));
}

function isIn(inner: Insertion, outer: Insertion): boolean {
  return outer.length && inner.length
    ? outer.offset <= inner.offset && inner.offset < outer.offset + outer.length
    : inner.offset === outer.offset && inner.text === outer.text;
}

/** The change that clears the entries which the sources have by now. It is empty unless the CSS would stay as it is. */
export async function redundantEntries(theme: PatchedTheme): Promise<DesignChanges> {
  const snapshot = await theme.refresh();
  const { variables, overrides, customScss } = snapshot.design;
  if (Object.keys({ ...variables, ...overrides, ...customScss }).length === 0) return {};
  // The page asks on every visit, so Sass runs only once there is something to clear.
  const outputs = snapshot.targets.map(({ output }) => output);
  const writings = await writingsOf(theme, snapshot, outputs);
  const inLooks = Object.values(extrasOf(snapshot.stored).looks).flatMap(({ changes }) => entriesOf(changes));
  // The sources have a `same-as()` as a fixed value. The entry stays while it lets its place follow a look's value.
  const servesLook = ({ key, value }: DesignEntry): boolean =>
    outputs.some(({ places }) => own(places, key)) &&
    referredBy(value, overrides).some((id) => inLooks.some((entry) => referenceIdOf(entry) === id));
  const written = writings.filter(
    ({ entry, edits, obstacle }) =>
      edits.length === 0 && !obstacle && !theme.options.locked[entry.setting] && !servesLook(entry),
  );
  // Keep an entry for as long as a `same-as()` refers to it, in a look or in an entry that is not in the sources yet.
  const staying = [...writings.filter((one) => !written.includes(one)).map(({ entry }) => entry), ...inLooks];
  const needed = new Set(staying.flatMap(({ value }) => referredBy(value, overrides)));
  const entries = written
    .filter(({ entry }) => !needed.has(referenceIdOf(entry)))
    .map(({ entry }): DesignEntry => ({ ...entry, value: null }));
  if (entries.length === 0) return {};
  const [before, after] = await Promise.all(
    [snapshot, snapshotWith(snapshot, designWith(snapshot.design, entries))].map((one) => sketchesOf(theme, one)),
  );
  return after?.every(({ sheet }, at) => sheet && sheet.css === before?.[at]?.sheet?.css) ? changesOf(entries) : {};
}

/** The id by which a `same-as()` refers to an entry. */
function referenceIdOf({ setting, key }: DesignEntry): string {
  return setting === 'variables' ? `$${key}` : key;
}

/** The ids that `value` refers to, directly or through other overrides. */
function referredBy(value: string | null | undefined, overrides: Design['overrides'], found: string[] = []): string[] {
  const id = parseReference(value ?? '')?.to;
  return id === undefined || found.includes(id) ? found : referredBy(own(overrides, id), overrides, [...found, id]);
}

function sketchesOf({ compiles }: PatchedTheme, { targets }: Pick<Snapshot, 'targets'>): Promise<CompileOutcome[]> {
  return Promise.all(targets.map((target) => compiles.sketch(target)));
}
