import path from 'node:path';
import type { Stylesheet } from '../../compiler/pipeline/index.ts';
import { changesOf, type DesignEntry, designWith } from '../../design/changes.ts';
import type { scssHints } from '../../design/values/hints.ts';
import { idleAssignments } from '../../design/values/idle.ts';
import { dataUrl } from '../../shared/media-type.ts';
import { encodePath } from '../../shared/paths.ts';
import type { DesignPreview, DraftCss } from '../../shared/types/design.ts';
import type { Preview } from '../../shared/types/index.ts';
import type { Settings } from '../../shared/types/settings.ts';
import { runInWorker } from '../../shared/worker.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import { validateChange } from '../../site/config/stored-settings.ts';
import type { Target } from '../../site/config/target.ts';
import type { Catalog, Link } from '../../site/links/catalog.ts';
import { compareBuilds } from '../diff/compare.ts';
import type { StudioEditor } from '../tokens/studio-theme.ts';
import { checkChanges, tokenFinder, tryDraft } from './drafts.ts';
import { refuseAddedUrls } from './foreign-urls.ts';
import type { Draft } from './trial.ts';

const HINTS = new URL('../../design/values/hints.ts', import.meta.url);
const HINTS_TIMEOUT_MS = 5000;

/** Which draft is previewed. `cssPaths` chooses the pairs; the default is all. */
interface PreviewOptions {
  readonly look?: string | undefined;
  readonly cssPaths?: readonly string[] | undefined;
  readonly signal?: AbortSignal;
}

/** The pairs as they would be with `changes`, how each differs from the site, and the changes as they were corrected. */
export async function previewDesign(
  editor: StudioEditor,
  changes: unknown,
  options: PreviewOptions = {},
): Promise<DesignPreview> {
  const { snapshot, sheets, entries } = await compileDraft(editor, changes, options);
  const previews = sheets.map(async ([target, sheet]) => ({
    ...previewOf(editor.theme.catalogOf(snapshot), target, sheet),
    diff: await compareBuilds(editor.theme.store, target.output.build, sheet.css),
  }));
  return {
    previews: await Promise.all(previews),
    changes: changesOf(entries),
    idle: await idleIn(editor, snapshot, entries),
    hints: await hintsIn(designWith(snapshot.design, entries).customScss),
  };
}

/** Only the CSS of `previewDesign`. The page shows it while the slower value check and diff are still to come. */
export async function draftCss(editor: StudioEditor, changes: unknown, options: PreviewOptions): Promise<DraftCss> {
  const { snapshot, sheets } = await compileDraft(editor, changes, { ...options, skipsValueCheck: true });
  return { previews: sheets.map(([target, sheet]) => previewOf(editor.theme.catalogOf(snapshot), target, sheet)) };
}

async function compileDraft(
  editor: StudioEditor,
  changes: unknown,
  { cssPaths, look, ...options }: PreviewOptions & { readonly skipsValueCheck?: boolean },
): Promise<Draft & { snapshot: Snapshot }> {
  const snapshot = await editor.theme.refresh();
  const targets = snapshot.targets.filter(({ pair }) => cssPaths?.includes(pair.cssPath) ?? true);
  const given = checkChanges(snapshot, changes, look);
  const draft = await tryDraft(editor, snapshot, given, { ...options, targets, purpose: 'preview' });
  for (const [target, { css }] of editor.actor.role === 'designer' ? draft.sheets : [])
    await refuseAddedUrls(editor.theme, snapshot, target, css, draft.entries);
  return { ...draft, snapshot };
}

/** The hints for each pair's custom SCSS. A text that cannot be read has none: Sass says what is wrong with it. */
async function hintsIn(customScss: Settings['customScss']): Promise<DesignPreview['hints']> {
  const hints = Object.entries(customScss).map(async ([cssPath, text]) => [
    cssPath,
    await runInWorker<typeof scssHints>(HINTS, 'scssHints', text, HINTS_TIMEOUT_MS).catch(() => []),
  ]);
  return Object.fromEntries(await Promise.all(hints));
}

/** The variables in the draft's custom SCSS that have no effect, each with the token that was probably meant. */
async function idleIn(
  editor: StudioEditor,
  snapshot: Snapshot,
  entries: readonly DesignEntry[],
): Promise<DesignPreview['idle']> {
  const tokenOf = tokenFinder(editor, snapshot);
  const idle = Object.entries(designWith(snapshot.design, entries).customScss).flatMap(([cssPath, text]) =>
    idleAssignments(text).map(async ({ name, value, line, statement: { start, end } }) => {
      const token = await tokenOf({ setting: 'variables', key: name.replace(/^([\w-]+\.)?\$/, ''), value });
      return { cssPath, name, value, line, start, end, tokenId: token?.id };
    }),
  );
  return Promise.all(idle);
}

/** All pairs as they would be if `given` were the only variables. */
export async function previewVariables(editor: StudioEditor, given: Settings['variables']): Promise<Preview[]> {
  const { settings } = await editor.theme.refresh();
  const { variables = {} } = validateChange({ variables: given ?? null }, settings);
  const removed = Object.fromEntries(Object.keys(settings.variables).map((name) => [name, null]));
  return [...(await previewDesign(editor, { variables: { ...removed, ...variables } })).previews];
}

/** A trial's stylesheet as the admin page shows it. */
function previewOf(catalog: Catalog, target: Target, sheet: Stylesheet): Omit<Preview, 'diff'> {
  const { cssPath, context } = target.pair;
  // An asset that exists only in the preview is not served, so we inline it as a data URL.
  const css = sheet.assets
    .filter((asset) => catalog.files.get(asset.path)?.hash !== asset.hash)
    .reduce((text, asset) => {
      const url = encodePath(path.posix.relative(path.posix.dirname(cssPath), asset.path));
      const inlined = `"${dataUrl(asset.path, asset.content)}`;
      return text.replaceAll(`"${url}?`, `${inlined}#`).replaceAll(`"${url}`, inlined);
    }, sheet.css);
  return { cssPath, context, url: (catalog.links.get(cssPath) as Link).url, css };
}
