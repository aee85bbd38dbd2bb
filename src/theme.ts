import { Roots } from './compiler/config/index.ts';
import { designAddon } from './design/addon/addon.ts';
import type * as Editing from './design/editing.ts';
import { limitsRule } from './design/limits.ts';
import { adoptLook, deleteLook, shareLook, unshareLook } from './design/looks/looks.ts';
import { followRenames } from './design/looks/renames.ts';
import { scheduleHints } from './design/looks/schedule.ts';
import { lookStatuses } from './design/looks/status.ts';
import { designerRule, refuseWithdrawnLinks } from './design/roles.ts';
import { SUBJECTS } from './design/subjects.ts';
import { listUploadFiles, refuseLostUploads, uploadsInUseRule } from './design/uploads/rules.ts';
import { deleteUpload, listUploads, saveUpload } from './design/uploads/uploads.ts';
import { type Actor, Editor, PROGRAM } from './journal/editor.ts';
import { activityOf } from './journal/entries.ts';
import { savePairs, saveSetUp } from './journal/saves.ts';
import type { ActivityOptions, LinkOptions, LookInput, RestoreOptions, ThemeScss } from './service.ts';
import type { SuggestOptions } from './setup/suggest.ts';
import { ThemeScssError } from './shared/error.ts';
import type { Leftover, LookStatus, ShareLink, Upload } from './shared/types/design.ts';
import type { Activity } from './shared/types/history.ts';
import type { Build, Context, Diff, PairInput, PairResult, Preview, UsedFile, Variable } from './shared/types/index.ts';
import type { Settings } from './shared/types/settings.ts';
import type { Suggestion } from './shared/types/suggestion.ts';
import type { Token } from './shared/types/tokens.ts';
import { lastKnownSnapshot } from './site/config/last-known.ts';
import type { ResolvedOptions } from './site/config/options.ts';
import { normalizePath } from './site/config/pair.ts';
import { buildOf, targetOf } from './site/config/snapshot.ts';
import type { Address } from './site/links/catalog.ts';
import { Runtime } from './site/runtime/runtime.ts';
import { refuseMissingTheme } from './site/status/freshness.ts';
import { usedFiles } from './site/status/status.ts';
import { type JournalEntry, openStore } from './store/store.ts';
import type * as Studio from './studio/index.ts';

/** Joins the compile job, the design and the studio into the service. `service.ts` describes the public methods. */
export class Theme extends Runtime implements ThemeScss {
  readonly #editor = this.editorFor(PROGRAM);
  #tokenIndex: Studio.Tokens | undefined;

  /** Creates a theme from its last known pairs. It does not read the store, so it works while the store is down. */
  static async create(options: ResolvedOptions, address: Address = { publicUrl: '/theme' }): Promise<Theme> {
    const snapshot = await lastKnownSnapshot(
      options,
      designAddon(() => theme),
    );
    const theme: Theme = new Theme(options, address, snapshot, await openStore(options));
    theme.store.onEntry((entry) => void theme.#tellHost(entry));
    return theme;
  }

  /** Creates a theme, and rejects if its folder is missing or its store cannot be read. */
  static async open(options: ResolvedOptions): Promise<Theme> {
    const theme = await Theme.create(options);
    try {
      refuseMissingTheme(new Roots(theme.snapshot.config));
      await theme.refresh();
      return theme;
    } catch (error) {
      await theme.close();
      throw error;
    }
  }

  /** Makes changes in the name of `actor`. The public methods make theirs as `PROGRAM`. */
  editorFor(actor: Actor): Editor<Theme> {
    return new Editor<Theme>(this, actor, {
      subjects: SUBJECTS,
      completionsFor: async (before, edit) => {
        const { anchorCompletion } = await this.editing();
        return [followRenames, await anchorCompletion(before, edit), listUploadFiles];
      },
      rules: [designerRule, uploadsInUseRule(this.options.settings), limitsRule],
      trial: async (before, after) => (await this.studio()).tryEdit(this, before, after),
      review: async (change) => {
        if (actor.role === 'designer') await (await this.studio()).refuseForeignUrls(this, change);
      },
      checkUndo: async (entry) => {
        refuseWithdrawnLinks(actor, entry);
        await refuseLostUploads(this, entry);
      },
    });
  }

  /** Undo, restore and History, loaded on first use. */
  editing(): Promise<typeof Editing> {
    return import('./design/editing.ts');
  }

  /** The studio's functions. They are loaded on first use, because serving and compiling need none of them. */
  studio(): Promise<typeof Studio> {
    return import('./studio/index.ts');
  }

  async tokenIndex(): Promise<Studio.Tokens> {
    const { Tokens } = await this.studio();
    this.#tokenIndex ??= new Tokens(this.pool, this.options.dataDir);
    return this.#tokenIndex;
  }

  override async close(): Promise<void> {
    await super.close();
    await this.#tokenIndex?.evaluations.close();
  }

  setPairs(pairs: readonly PairInput[]): Promise<void> {
    return savePairs(this.#editor, pairs);
  }

  async suggest(options?: SuggestOptions): Promise<Suggestion> {
    const { suggest } = await import('./setup/suggest.ts');
    return suggest(this.pool, await this.refresh(), this.options.locked, options);
  }

  /** Stores a first set of pairs together with its settings, and compiles it. */
  async setUp(given: Parameters<typeof saveSetUp>[1], editor = this.#editor): Promise<PairResult[]> {
    await saveSetUp(editor, given);
    return this.compile({}, 'manual');
  }

  async updateSettings(settings: Partial<Settings>, { trial = false } = {}): Promise<void> {
    return (await this.studio()).saveSettings(this.#editor, settings, trial);
  }

  async history(cssPath: string): Promise<Build[]> {
    return (await this.editing()).historyOf(targetOf(await this.refresh(), cssPath));
  }

  async restore(
    cssPath: string,
    buildId: number,
    { settings = false }: RestoreOptions = {},
    editor = this.#editor,
  ): Promise<PairResult> {
    const { pair } = targetOf(await this.refresh(), cssPath);
    const { restore } = await this.editing();
    return this.checks.republish(pair.cssPath, () => restore(editor, pair.cssPath, buildId, settings));
  }

  async activity(options: ActivityOptions = {}): Promise<Activity[]> {
    return (await this.editing()).activityIn(this.store, options);
  }

  async revert(id: number, editor = this.#editor): Promise<PairResult[]> {
    const { revertIntent } = await this.editing();
    return this.publish(async () => editor.apply(await revertIntent(editor, id)));
  }

  async diff(cssPath: string, fromBuildId: number, toBuildId: number): Promise<Diff> {
    const target = targetOf(await this.refresh(), cssPath);
    return (await this.studio()).compareBuilds(this.store, buildOf(target, fromBuildId), buildOf(target, toBuildId));
  }

  async files(cssPath: string): Promise<UsedFile[]> {
    const snapshot = await this.refresh();
    return usedFiles(snapshot, targetOf(snapshot, cssPath));
  }

  async tokens(search = ''): Promise<Token[]> {
    const index = await this.tokenIndex();
    return [...(await index.list(await this.refresh(), search)).tokens];
  }

  async variables(search = ''): Promise<Variable[]> {
    return (await this.studio()).findVariables(this.pool, await this.refresh(), search);
  }

  async preview(variables: Settings['variables']): Promise<Preview[]> {
    return (await this.studio()).previewVariables(this.#editor, variables);
  }

  upload(name: string, bytes: Uint8Array): Promise<Upload> {
    return saveUpload(this.#editor, name, bytes);
  }

  async uploads(): Promise<Upload[]> {
    return listUploads(this, await this.refresh());
  }

  deleteUpload(name: string): Promise<void> {
    return deleteUpload(this.#editor, name);
  }

  async leftovers(): Promise<Leftover[]> {
    return (await this.studio()).findLeftovers(this, await this.refresh());
  }

  async saveLook(name: string, look: LookInput = {}, editor = this.#editor): Promise<LookStatus> {
    const stored = await (await this.studio()).saveLook(editor, name, look);
    await this.checkVariants(stored);
    const status = (await this.looks()).find((one) => one.name === stored);
    // Someone else may have deleted the look while it was being built.
    if (!status) throw new ThemeScssError('UNKNOWN_LOOK', { name: stored });
    return { ...status, warnings: [...scheduleHints(look), ...status.warnings] };
  }

  async looks(): Promise<LookStatus[]> {
    const report = await this.inspect();
    return lookStatuses(report, this.catalogOf(report.snapshot));
  }

  deleteLook(name: string): Promise<void> {
    return deleteLook(this.#editor, name);
  }

  publishLook(name: string): Promise<PairResult[]> {
    return this.publish(() => adoptLook(this.#editor, name));
  }

  shareLook(name: string, options: { readonly days?: number } = {}): Promise<ShareLink> {
    return shareLook(this.#editor, name, options);
  }

  unshareLook(name: string): Promise<void> {
    return unshareLook(this.#editor, name);
  }

  linkTags(context: Context = 'frontend', { look, dir }: LinkOptions = {}): string {
    return this.catalog.tagsFor(context, dir === 'rtl', look ?? undefined);
  }

  styleUrl(cssPath: string, { look }: LinkOptions = {}): string {
    const link = this.catalog.linkOf(normalizePath(cssPath), look ?? undefined);
    if (!link) throw new ThemeScssError('UNKNOWN_PAIR', { path: cssPath });
    return link.url;
  }

  /** The change is stored by now, so a failure of the host's listener can only be logged. */
  async #tellHost(entry: JournalEntry): Promise<void> {
    try {
      await this.options.onActivity?.(activityOf(entry, SUBJECTS));
    } catch (error) {
      this.emit('backgroundError', error);
    }
  }
}
