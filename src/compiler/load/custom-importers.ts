// Calls the importers that users give us. Each call is recorded with its answer, so that a freshness check can repeat it.

import { fileURLToPath, pathToFileURL } from 'node:url';
import type { FileImporter, ImporterResult } from 'sass-embedded';
import { hashOf } from '../../shared/hash.ts';
import { encodePath } from '../../shared/paths.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { Config } from '../config/config.ts';
import type { CustomImporter, TextImporter } from '../config/extensions.ts';
import { entryPointOf, isTextImporter } from '../config/extensions.ts';
import type { HookRunner } from '../config/plugin.ts';
import type { Roots } from '../config/roots.ts';
import type { Rule } from './lookup.ts';
import { fromPortable, toPortable } from './portable-url.ts';

/** One call to an importer, which either resolves a URL or loads it. It is stored as JSON. */
type Call =
  | readonly [verb: 'find', importer: number, url: string, rule: Rule, from: string | null]
  | readonly [verb: 'load', importer: number, url: string];

const FAILED = 'failed';
/** Prefixes a `file:` URL that was made portable, to tell it from an import that was written as `./name`. */
const FILE_MARK = 'file:';
const PLUGIN_SCHEME = 'plugin:';

/** The importers from the options, followed by the plugins' `importNotFound` hook. Each is known by its index. */
export class CustomImporters {
  readonly given: readonly CustomImporter[];
  /** The index of the `importNotFound` hook, if any plugin has it. */
  readonly fallbackIndex: number | undefined;
  /** The URL of the call that is still pending, if any. */
  waitingFor: string | undefined;
  readonly #all: readonly CustomImporter[];
  readonly #theme: string;
  readonly #timeoutMs: number;
  readonly #timedOut = new Set<number>();
  readonly #record: (call: string, answer: string | null) => void;

  constructor(config: Config, roots: Roots, hooks: HookRunner, record: (call: string, answer: string | null) => void) {
    this.given = config.importers;
    this.fallbackIndex = hooks.has('importNotFound') ? this.given.length : undefined;
    this.#all = hooks.has('importNotFound') ? [...this.given, fallbackImporter(hooks, roots)] : this.given;
    this.#theme = roots.theme;
    this.#timeoutMs = config.timeoutMs;
    this.#record = record;
  }

  get isEmpty(): boolean {
    return this.#all.length === 0;
  }

  /** Returns a text importer's canonical URL, a file importer's path, or a package importer's entry-point folder. */
  async find(index: number, url: string, rule: Rule, from: URL | null): Promise<URL | null> {
    // Sass makes a relative load absolute before it asks, so the URL may hold the theme's path.
    const asked = url.startsWith('file:') ? FILE_MARK + toPortable(this.#theme, new URL(url)) : url;
    const call: Call = ['find', index, asked, rule, from && toPortable(this.#theme, from)];
    const found = await this.#recording(call, () => this.#answer(call));
    return found === null ? null : fromPortable(this.#theme, found);
  }

  /** Loads a canonical URL from a text importer. */
  async load(index: number, url: URL): Promise<ImporterResult | null> {
    const importer = this.#all[index] as TextImporter;
    let result: ImporterResult | null = null;
    await this.#recording(['load', index, toPortable(this.#theme, url)], async () => {
      // The version is taken first: if the content changes in between, the next check sees a newer one.
      const version = importer.version && (await versionOf(importer, url));
      result = await importer.load(url);
      return version ?? this.#hashOf(result);
    });
    return result;
  }

  /** Repeats a recorded call. An importer that times out is not called again, as it may have hundreds of calls left. */
  async repeat(recorded: string): Promise<string | null> {
    const call = JSON.parse(recorded) as Call;
    if (this.#timedOut.has(call[1])) return FAILED;
    const answer = await withTimeout(this.#timeoutMs, this.#answer(call)).catch(() => FAILED);
    if (answer !== undefined) return answer;
    this.#timedOut.add(call[1]);
    return FAILED;
  }

  async #recording(call: Call, getAnswer: () => Promise<string | null>): Promise<string | null> {
    // This entry stays if the importer throws or never answers.
    this.#record(JSON.stringify(call), FAILED);
    this.waitingFor = withoutMark(call[2]);
    const answer = await getAnswer().finally(() => {
      this.waitingFor = undefined;
    });
    this.#record(JSON.stringify(call), answer);
    return answer;
  }

  /** The importer's answer in the form that is stored: a portable URL, or a hash of a version or a text. */
  async #answer(call: Call): Promise<string | null> {
    const [importer, theme] = [this.#all[call[1]], this.#theme];
    if (!importer) return null;
    if (call[0] === 'load') {
      if (!isTextImporter(importer)) return null;
      const url = fromPortable(theme, call[2]);
      return importer.version ? versionOf(importer, url) : this.#hashOf(await importer.load(url));
    }
    const [, , asked, rule, from] = call;
    const url = asked.startsWith(FILE_MARK) ? fromPortable(theme, withoutMark(asked)).href : asked;
    const entryPoint = entryPointOf(importer);
    if (entryPoint) return url.startsWith('pkg:') ? toPortable(theme, pathToFileURL(entryPoint)) : null;
    const context = { fromImport: rule === 'import', containingUrl: from === null ? null : fromPortable(theme, from) };
    const found = await (isTextImporter(importer)
      ? importer.canonicalize(url, context)
      : (importer as FileImporter).findFileUrl(url, context));
    return found ? toPortable(theme, new URL(found)) : null;
  }

  #hashOf(result: ImporterResult | null): string | null {
    if (!result) return null;
    const mapUrl = result.sourceMapUrl ? ` ${toPortable(this.#theme, new URL(result.sourceMapUrl))}` : '';
    return hashOf(`${result.syntax}${mapUrl}\n${result.contents}`);
  }
}

/** The URL that a recorded importer call was about. */
export function urlAskedFor(recorded: string): string {
  return withoutMark((JSON.parse(recorded) as Call)[2]);
}

function withoutMark(url: string): string {
  return url.startsWith(FILE_MARK) ? url.slice(FILE_MARK.length) : url;
}

async function versionOf(importer: TextImporter, url: URL): Promise<string> {
  const version: unknown = await importer.version?.(url);
  return hashOf(typeof version === 'object' ? JSON.stringify(version) : String(version));
}

/** Wraps the `importNotFound` hook as an importer, so that a freshness check can call it again like any other. */
function fallbackImporter(hooks: HookRunner, roots: Roots): TextImporter {
  const texts = new Map<string, ImporterResult>();
  return {
    async canonicalize(url, { containingUrl }) {
      // Sass first tries an import relative to the importing text. A plugin's text has no neighbours to find.
      if (url.startsWith(PLUGIN_SCHEME)) return null;
      const from = containingUrl?.protocol === 'file:' ? roots.name(fileURLToPath(containingUrl)) : null;
      const answer = await hooks.first('importNotFound', url, from);
      if (!answer) return null;
      if ('file' in answer) return pathToFileURL(roots.absolute(answer.file));
      const canonical = new URL(PLUGIN_SCHEME + encodePath(url));
      texts.set(canonical.href, { contents: answer.contents, syntax: answer.syntax ?? 'scss' });
      return canonical;
    },
    load: (url) => texts.get(url.href) ?? null,
  };
}
