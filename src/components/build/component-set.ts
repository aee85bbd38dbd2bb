import path from 'node:path';
import { type CompileError, compileError, ThemeScssError } from '../../shared/error.ts';
import { shortHash } from '../../shared/hash.ts';
import { encodePath } from '../../shared/paths.ts';
import { remember } from '../../shared/remember.ts';
import type { Html } from '../html/html.ts';
import { componentsIn, moduleOf, sourceOf, VITE_ENTRY } from '../layout.ts';
import type { ComponentSettings } from '../options.ts';
import { ComponentSource } from '../parse/blocks.ts';
import { ServerScript } from '../parse/server-script.ts';
import { type Ancestry, renderInstance } from '../render/instance.ts';
import { inlineScriptTag, runtimeFor, styleTag, viteScriptTag } from '../render/tags.ts';
import type { ComponentResult, Components, Nonce, Props } from '../service.ts';
import type { Builder, ComponentOutcome } from './builder.ts';
import { Cache, type CachedBuild } from './cache.ts';
import { readViteBuild, type ViteBuild } from './vite.ts';

const MAX_DEPTH = 100;

/** Wires the parts of one set together. The builder, and with it Sass, is loaded when it is first needed. */
export class ComponentSet implements Components {
  readonly #settings: ComponentSettings;
  readonly #cache: Cache;
  readonly #scripts = new WeakMap<CachedBuild, ServerScript>();
  readonly #reported = new WeakSet<CompileError>();
  #builder: Promise<Builder> | undefined;
  #viteBuild: ViteBuild | undefined;
  #closed = false;

  static async open(settings: ComponentSettings): Promise<ComponentSet> {
    // This throws if the folder is missing, so the mistake shows at start-up and not on the first request.
    if (!settings.precompiled) componentsIn(settings.config.root);
    return new ComponentSet(settings, await Cache.read(settings.outputDir));
  }

  constructor(settings: ComponentSettings, cache: Cache) {
    this.#settings = settings;
    this.#cache = cache;
  }

  async compile(): Promise<ComponentResult[]> {
    const outcomes = [...(await this.#check())];
    const [first, ...others] = outcomes.flatMap(([, { error }]) => error ?? []);
    for (const error of others) this.#report(error);
    if (first) throw first;
    const { builds } = this.#cache;
    return outcomes.map(([name, { skipped }]) => ({ name, skipped, warnings: builds.get(name)?.warnings ?? [] }));
  }

  async render(name: string, props?: Props): Promise<Html> {
    return this.#render(name, props ?? {}, { depth: 0, privateProps: [] });
  }

  styles(nonce?: Nonce): string {
    const tags = this.#names().map((name) => {
      const css = this.#cache.builds.get(name)?.css;
      return css ? styleTag(name, css, this.#settings.publicUrl, nonce) : '';
    });
    return tags.join('');
  }

  script(nonce?: Nonce): string {
    const { scripts, publicUrl } = this.#settings;
    if (scripts === 'vite')
      return viteScriptTag(`${publicUrl}/${encodePath(this.#vite()?.entry ?? VITE_ENTRY)}`, nonce);
    // Components without a build are listed too, since they may be rendered for this page later.
    const modules = this.#names().map((name) => {
      const hash = this.#cache.builds.get(name)?.files[0].hash;
      return [name, `${publicUrl}/${encodePath(moduleOf(name))}${hash ? `?h=${shortHash(hash)}` : ''}`] as const;
    });
    return inlineScriptTag(runtimeFor(modules), nonce);
  }

  /** The path on disk of `file`, a path below `publicUrl`. Undefined if browsers may not have it. */
  async locate(file: string): Promise<string | undefined> {
    const { outputDir, viteOutDir, scripts, precompiled } = this.#settings;
    if (viteOutDir && this.#vite()?.files.has(file)) return path.join(viteOutDir, file);
    const name = this.#names().find((one) => moduleOf(one) === file);
    if (name && scripts === 'vite') return undefined;
    // Another process may have rendered the page, so this one may not have built the component yet.
    if (name && !precompiled) await this.#buildOf(name);
    const isOurs = [...this.#cache.builds.values()].some(({ files }) => files.some((one) => one.path === file));
    return isOurs ? path.join(outputDir, file) : undefined;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await (await this.#builder)?.close();
  }

  async #render(name: string, props: Props, ancestry: Ancestry): Promise<Html> {
    if (ancestry.depth > MAX_DEPTH)
      throw compileError('COMPONENT_DEPTH', { limit: MAX_DEPTH }, { file: sourceOf(name) });
    const build = await this.#buildOf(name);
    const script = remember(this.#scripts, build, () => {
      const source = new ComponentSource(sourceOf(name), build.server.text);
      return new ServerScript(this.#settings.config.root, source, build.server);
    });
    return renderInstance(name, script, props, ancestry, (...inner) => this.#render(...inner));
  }

  /** The fresh build of `name`, or else the last good one. */
  async #buildOf(name: string): Promise<CachedBuild> {
    const { precompiled } = this.#settings;
    const outcomes = precompiled ? new Map<string, ComponentOutcome>() : await this.#check(String(name));
    const build = this.#cache.builds.get(name);
    // The caller gets the error if there is no build to fall back on. Every other error goes to `onError`.
    const fatal = build ? undefined : outcomes.get(name)?.error;
    for (const { error } of outcomes.values()) if (error && error !== fatal) this.#report(error);
    if (build) return build;
    throw fatal ?? new ThemeScssError(precompiled ? 'COMPONENT_NOT_BUILT' : 'UNKNOWN_COMPONENT', { name });
  }

  async #check(wanted?: string): Promise<Map<string, ComponentOutcome>> {
    if (this.#closed) throw new ThemeScssError('CLOSED');
    this.#builder ??= import('./builder.ts').then(({ Builder }) => new Builder(this.#settings, this.#cache));
    return (await this.#builder).check(wanted);
  }

  #report(error: CompileError): void {
    if (!this.#reported.has(error)) this.#settings.onError(error.diagnostic);
    this.#reported.add(error);
  }

  #names(): string[] {
    const { precompiled, config } = this.#settings;
    return precompiled ? [...this.#cache.builds.keys()].sort() : componentsIn(config.root);
  }

  /** Vite's manifest is read again each time, unless the set is `precompiled`. */
  #vite(): ViteBuild | undefined {
    const { viteOutDir, outputDir, precompiled } = this.#settings;
    if (viteOutDir && !(precompiled && this.#viteBuild)) this.#viteBuild = readViteBuild(viteOutDir, outputDir);
    return this.#viteBuild;
  }
}
