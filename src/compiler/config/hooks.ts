import { compileError, isCompileError, messageOf } from '../../shared/error.ts';
import { withTimeout } from '../../shared/timeout.ts';
import type { Config } from './config.ts';
import type { Emit, Hooks, Plugin } from './plugin.ts';
import { type Roots, sanitizeMessage } from './roots.ts';

type HookAnswer<Name extends keyof Hooks> = NonNullable<Awaited<ReturnType<Hooks[Name]>>>;

/** Calls the plugins' hooks in order. A hook that throws or times out fails with an error that names the plugin. */
export class HookRunner {
  readonly #config: Pick<Config, 'plugins' | 'timeoutMs'>;
  readonly #roots: Roots;

  constructor(config: Pick<Config, 'plugins' | 'timeoutMs'>, roots: Roots) {
    this.#config = config;
    this.#roots = roots;
  }

  has(hook: keyof Hooks): boolean {
    return this.#config.plugins.some((plugin) => plugin[hook]);
  }

  readonly emit: Emit = async (hook, ...args) => {
    for (const plugin of this.#config.plugins) await this.#call(plugin, hook, args);
  };

  /** Asks the plugins until one answers. */
  async first<Name extends keyof Hooks>(
    hook: Name,
    ...args: Parameters<Hooks[Name]>
  ): Promise<HookAnswer<Name> | null> {
    for (const plugin of this.#config.plugins) {
      const answer = await this.#call(plugin, hook, args);
      if (answer) return answer as HookAnswer<Name>;
    }
    return null;
  }

  async #call(plugin: Plugin, hook: keyof Hooks, args: readonly unknown[]): Promise<unknown> {
    const body = plugin[hook];
    if (!body) return undefined;
    const { timeoutMs } = this.#config;
    try {
      return await withTimeout(timeoutMs, Reflect.apply(body, plugin, args), () => {
        throw new Error(`no answer within ${timeoutMs} ms`);
      });
    } catch (error) {
      if (isCompileError(error)) throw error;
      const cause = sanitizeMessage(messageOf(error), this.#roots);
      throw compileError('PLUGIN_FAILED', { name: plugin.name, hook, cause });
    }
  }
}
