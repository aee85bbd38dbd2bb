// A server script runs as if it stood in its `.ice.html` file. Its imports are resolved when it is loaded and not when
// it is built, so a build holds no absolute path, and works from any folder and after a copy to another machine.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolve } from 'import-meta-resolve';
import { type CompileError, failure } from '../compiler/compile-error.ts';
import { codeOf, messageOf } from '../error.ts';
import type { Code, Params } from '../messages.ts';
import type { Source } from './blocks.ts';
import type { Html } from './html.ts';
import { type Reference, relocate, type Script } from './script.ts';
import type { Props } from './service.ts';

/** What a server script's function gets beside its props. */
export interface RenderContext {
  /** The id of the root element, unless that has one of its own. */
  readonly id: string;
  render(name: string, props?: Props): Promise<Html>;
}

/** What a server script exports. */
export interface ServerModule {
  readonly default: (props: Props, context: RenderContext) => unknown;
  readonly privateProps?: readonly string[];
}

const OURSELVES = 'theme-scss/components';

/** The server script of the component in `source`, below `sourceDir`. */
export class ServerScript {
  readonly #script: Script;
  readonly #source: Source;
  readonly #path: string;
  readonly #url: string;
  #module: Promise<ServerModule> | undefined;

  constructor(sourceDir: string, source: Source, script: Script) {
    this.#script = script;
    this.#source = source;
    this.#path = path.join(sourceDir, source.file);
    this.#url = pathToFileURL(this.#path).href;
  }

  /** The script as a module that can be imported from anywhere. Throws at an import that is not found. */
  link(): string {
    const meta = JSON.stringify({ url: this.#url, filename: this.#path, dirname: path.dirname(this.#path) });
    const text = relocate(this.#script, (reference) =>
      reference.kind === 'meta' ? `Object(${meta})` : JSON.stringify(this.#resolve(reference)),
    );
    return `data:text/javascript,${encodeURIComponent(`${text}\n//# sourceURL=${this.#url}`)}`;
  }

  /** Runs the script, once. */
  async load(): Promise<ServerModule> {
    this.#module ??= import(this.link()).then(
      (module: ServerModule) => this.#checked(module),
      (error: unknown) => Promise.reject(this.failureFor(error)),
    );
    return this.#module;
  }

  /** Something that the script has thrown, as an error at the line where it did. */
  failureFor(error: unknown): CompileError {
    const stack = (error instanceof Error && error.stack) || '';
    // A host that formats stacks itself shows the data URL, which ends in the same name.
    const [, after = ''] = stack.replaceAll(encodeURIComponent(this.#url), () => this.#url).split(`${this.#url}:`);
    const [, line, column] = /^(\d+):(\d+)/.exec(after) ?? [];
    const params = { file: this.#source.file, cause: messageOf(error).replace(/ imported from .*/s, '') };
    // A module that lacks an export leaves no trace in the stack, but the message names it.
    const named = this.#script.references.find((one) => one.kind === 'static' && stack.includes(this.#resolve(one)));
    const failed = line
      ? failure('COMPONENT_THREW', params, this.#source.place(Number(line), Number(column)))
      : this.failureAt(named?.start, 'COMPONENT_THREW', params);
    return Object.assign(failed, { cause: error });
  }

  /** An error at `offset`, or else at the script's function. */
  failureAt(offset: number | undefined, code: Code, params?: Params): CompileError {
    return this.#source.failureAt(
      offset ?? Math.max(0, this.#script.text.search(/\bexport\s+default\b/)),
      code,
      params,
    );
  }

  #resolve({ kind, specifier, start }: Reference): string {
    if (specifier.endsWith('.ice.html')) throw this.failureAt(start, 'COMPONENT_IMPORTED');
    try {
      return resolveExisting(specifier, specifier === OURSELVES ? import.meta.url : this.#url);
    } catch (error) {
      // It may never be asked for, or be expected to fail.
      if (kind === 'dynamic') return specifier;
      throw this.failureAt(start, 'IMPORT_NOT_FOUND', { specifier, cause: codeOf(error) ?? messageOf(error) });
    }
  }

  #checked(module: ServerModule): ServerModule {
    const { default: render, privateProps = [] } = module;
    const valid = typeof render === 'function' && Array.isArray(privateProps);
    if (!valid || privateProps.some((name) => typeof name !== 'string'))
      throw this.failureAt(undefined, 'COMPONENT_EXPORTS');
    return module;
  }
}

/** As `import.meta.resolve` does, the library also answers for a file that is not there. */
function resolveExisting(specifier: string, parent: string): string {
  const url = resolve(specifier, parent);
  if (url.startsWith('file:')) fs.accessSync(new URL(url));
  return url;
}
