// A server script runs as if it stood in its `.ice.html` file. Its imports are resolved when it is loaded and not when
// it is built, so a build holds no absolute path, and works from any folder and after a copy to another machine.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolve } from 'import-meta-resolve';
import { realPath } from '../../files/disk.ts';
import { type CompileError, codeOf, compileError, messageOf } from '../../shared/error.ts';
import type { Code, Params } from '../../shared/messages.ts';
import { ancestors } from '../../shared/paths.ts';
import type { Html } from '../html/html.ts';
import type { Props } from '../service.ts';
import type { ComponentSource } from './blocks.ts';
import { relocate, type Script, type ScriptImport } from './script.ts';

/** A server script as a build keeps it. */
export interface ServerCode extends Script {
  readonly privateProps: readonly string[];
}

/** What a server script's function gets beside its props. */
export interface RenderContext {
  /** The id of the root element, unless that has one of its own. */
  readonly id: string;
  render(name: string, props?: Props): Promise<Html>;
}

type Render = (props: Props, context: RenderContext) => unknown;

const OURSELVES = 'theme-scss/components';
/** Replaces the keyword in `import()` and `import.meta`. It has the same length, so no column moves. */
const IMPORT = '$mport';
/** Put before a script, this makes Node resolve all of its imports and then stop, before any of them has run. */
const STOP = `import "${moduleUrl('throw null')}";`;

/** The server script of the component in `source`, below `sourceDir`. */
export class ServerScript {
  readonly code: ServerCode;
  readonly #source: ComponentSource;
  readonly #sourceDir: string;
  readonly #path: string;
  readonly #url: string;
  #render: Promise<Render> | undefined;

  constructor(sourceDir: string, source: ComponentSource, code: ServerCode) {
    this.code = code;
    this.#source = source;
    this.#sourceDir = realPath(sourceDir);
    this.#path = path.join(this.#sourceDir, source.file);
    this.#url = pathToFileURL(this.#path).href;
  }

  /** Throws if the script's imports cannot be loaded. It runs neither them nor the script, which may need a database. */
  async check(): Promise<void> {
    const linkError = (text: string): Promise<unknown> =>
      import(moduleUrl(STOP + text)).catch((error: unknown) => error);
    const error = await linkError(this.#linked());
    if (error === null) return;
    // A link error has no line. The import at fault is named in its message, or else fails when tried alone.
    for (const reference of this.code.references.filter(({ kind }) => kind === 'static')) {
      const url = this.#resolve(reference);
      if (messageOf(error).includes(`'${url}'`) || (await linkError(`import ${JSON.stringify(url)}`)) !== null) {
        throw this.#notImported(reference, this.#sanitizeMessage(error));
      }
    }
    throw this.failureFor(error);
  }

  /** Runs the script, once, and gives its function. */
  async load(): Promise<Render> {
    this.#render ??= import(moduleUrl(this.#linked())).then(
      (module: { default: Render }) => module.default,
      (error: unknown) => Promise.reject(this.failureFor(error)),
    );
    const render = await this.#render;
    if (typeof render !== 'function') throw this.failure('COMPONENT_EXPORTS');
    return render;
  }

  /** Turns what the script has thrown into an error with the line where that happened. */
  failureFor(error: unknown, stack = (error instanceof Error && error.stack) || ''): CompileError {
    // A host that formats stacks itself shows the data URL, which ends in the same name.
    const [, after = ''] = stack.replaceAll(encodeURIComponent(this.#url), () => this.#url).split(`${this.#url}:`);
    const [, line, column] = /^(\d+):(\d+)/.exec(after) ?? [];
    const params = { file: this.#source.file, cause: this.#sanitizeMessage(error) };
    const failed = line
      ? compileError('COMPONENT_THREW', params, this.#source.position(Number(line), Number(column)))
      : this.failure('COMPONENT_THREW', params);
    return Object.assign(failed, { cause: error });
  }

  /** An error at the script's function. */
  failure(code: Code, params?: Params): CompileError {
    return this.#source.failureAt(Math.max(0, this.code.text.search(/\bexport\s+default\b/)), code, params);
  }

  /** The script as a module that runs from a `data:` URL, with its imports and `import.meta` resolved from its file. */
  #linked(): string {
    const text = relocate(this.code, (reference) =>
      reference.kind === 'static' ? this.#resolve(reference) : reference.kind === 'keyword' ? IMPORT : undefined,
    );
    const paths = JSON.stringify({ url: this.#url, filename: this.#path, dirname: path.dirname(this.#path) });
    const importer = `import { resolve } from ${JSON.stringify(resolve('import-meta-resolve', import.meta.url))};
      const meta = { ...${paths}, resolve: (specifier) => resolve(String(specifier), meta.url) };
      export default Object.assign(async (specifier, options) => import(meta.resolve(specifier), options), { meta });`;
    return `${text}\n;import ${IMPORT} from "${moduleUrl(importer)}";\n//# sourceURL=${this.#url}`;
  }

  #resolve(reference: ScriptImport): string {
    const { value, start } = reference;
    if (value.endsWith('.ice.html')) throw this.#source.failureAt(start - 1, 'COMPONENT_IMPORTED');
    try {
      const url = resolve(value, value === OURSELVES ? import.meta.url : this.#url);
      // We look first, because Node would cache a failed import even after the file has been created.
      if (url.startsWith('file:')) fs.accessSync(new URL(url));
      return url;
    } catch (error) {
      throw this.#notImported(reference, codeOf(error) ?? this.#sanitizeMessage(error));
    }
  }

  #notImported({ value, start }: ScriptImport, cause: string): CompileError {
    return this.#source.failureAt(start - 1, 'IMPORT_FAILED', { specifier: value, cause });
  }

  /** A host may send the message to a visitor, so it has neither the script's text nor a path of the server. */
  #sanitizeMessage(error: unknown): string {
    let text = messageOf(error)
      .replace(/ (imported )?from "?(data:|file:|\/).*/s, '')
      .replace(/data:text\/javascript,\S*/g, this.#source.file);
    for (const [depth, folder] of ancestors(this.#sourceDir).slice(0, -1).entries()) {
      const up = '../'.repeat(depth);
      text = text.replaceAll(`${pathToFileURL(folder).href}/`, up).replaceAll(folder + path.sep, up);
    }
    return text;
  }
}

function moduleUrl(text: string): string {
  return `data:text/javascript,${encodeURIComponent(text)}`;
}
