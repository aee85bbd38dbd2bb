// The entry point of `theme-scss/apostrophe`: the Express middleware as an ApostropheCMS module.
//
// This file is also the package's `main`. Apostrophe finds a module by that field, while Node goes by `exports`.
// It looks for the module's `ui/` and `i18n/` folders beside this file.
import '../../files/not-bundled.ts';
import type { ServerResponse } from 'node:http';
import { type PluginOptions, resolvePluginOptions } from '../../http/options.ts';
import { isBelow } from '../../http/request.ts';
import type { ThemeScss } from '../../service.ts';
import { createMiddleware, type Middleware } from '../express/index.ts';
import type { Apos, AposRequest } from './apos.ts';
import { type ApostropheOptions, withDefaults } from './options.ts';

export type { ApostropheOptions };

/** The module as Apostrophe has made it: `apos.modules['theme-scss']`. */
export interface ThemeScssModule {
  readonly apos: Apos;
  readonly options: ApostropheOptions;
  readonly __meta: { readonly name: string };
  /** The theme's service. It is not there during a command-line task. */
  themeScss?: ThemeScss;
}

/** What runs for each site. A task has none. */
const running = new WeakMap<ThemeScssModule, { readonly middleware: Middleware; readonly pagePath: string }>();

export default {
  i18n: { themeScss: { browser: true } },

  async init(self: ThemeScssModule): Promise<void> {
    const { apos } = self;
    // A task, such as a migration or the asset build of a deploy, must not publish CSS or open our database.
    if (apos.isTask()) return;
    const { permission, middleware: options } = withDefaults(apos, self.options);
    const middleware = await createMiddleware(options);
    // The environment may have moved the page.
    const { log, ...common } = options;
    const { basePath, pagePath } = resolvePluginOptions(common as PluginOptions<never, never>, process.env).http;
    running.set(self, { middleware, pagePath });
    self.themeScss = middleware.themeScss;

    const item = `${self.__meta.name}:manager`;
    apos.adminBar.add(item, 'themeScss:title', permission);
    apos.modal.add(item, 'ThemeScssModal', { url: basePath + pagePath });
  },

  middleware(self: ThemeScssModule): object {
    const mounted = running.get(self);
    if (!mounted) return {};
    return {
      // Apostrophe's CSRF check wants a cookie, which our page has and a script lacks. No other site can send this header.
      admitScripts: {
        before: '@apostrophecms/express',
        middleware(request: AposRequest, _response: ServerResponse, next: () => void): void {
          if (request.headers['x-theme-scss-token'] && isBelow(mounted.pagePath, request.url ?? '')) {
            request.csrfExempt = true;
          }
          next();
        },
      },
      serve: (request: AposRequest, response: ServerResponse, next: () => void): void =>
        mounted.middleware(request, response, next),
    };
  },

  handlers(self: ThemeScssModule): object {
    return { 'apostrophe:destroy': { close: async (): Promise<void> => running.get(self)?.middleware.close() } };
  },
};
