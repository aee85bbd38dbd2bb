import type { FastifyInstance, FastifyPluginAsync } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { z } from 'zod';
import { ComponentSet } from '../../components/build/component-set.ts';
import { type ComponentsOptions, resolveSettings } from '../../components/options.ts';
import type { Components } from '../../components/service.ts';
import { send, WITHOUT_COOKIES } from '../../http/assets/asset-route.ts';
import { headersFor } from '../../http/assets/content.ts';
import { ContentCache } from '../../http/assets/content-cache.ts';
import { logDiagnostic, urlPath, withoutRegisterOptions } from '../../http/registering.ts';
import { shortHash } from '../../shared/hash.ts';
import { validate } from '../../shared/validation.ts';

declare module 'fastify' {
  interface FastifyInstance {
    /** The set of components that was registered with no `decorateAs`. */
    components: Components;
  }
}

/** The options of a set, and these. */
export interface ComponentsPluginOptions extends ComponentsOptions {
  /** The name under which routes find the set on the app. Default: `components`. */
  readonly decorateAs?: string;
  /** The sub-path that a reverse proxy removes before it passes a request on. Default: none. */
  readonly basePath?: string;
}

type Request = { Params: { '*': string }; Querystring: { h?: unknown } };

const schema = z.object({
  decorateAs: z.string().min(1, 'REQUIRED').default('components'),
  basePath: urlPath.prefault(''),
  prefix: urlPath.prefault(''),
});

async function register(app: FastifyInstance, options: ComponentsPluginOptions): Promise<void> {
  const { decorateAs, basePath, prefix } = validate(schema, options, 'INVALID_OPTIONS');
  const ofTheSet = withoutRegisterOptions(options, Object.keys(schema.shape)) as ComponentsOptions;
  const settings = resolveSettings({ onError: (error) => logDiagnostic(app.log, error), ...ofTheSet });
  // An absolute URL points to a CDN in front of us. A browser needs a CORS header to run a module from there.
  const [, origin, path] = /^((?:https?:)?\/\/[^/]+)?(.*)$/.exec(settings.publicUrl) as string[];
  const set = await ComponentSet.open({
    ...settings,
    publicUrl: (origin ?? '') + basePath + app.prefix + prefix + path,
  });
  app.decorate(decorateAs, set);
  app.addHook('onClose', () => set.close());

  const recent = new ContentCache();
  app.get<Request>(`${prefix}${path}/*`, WITHOUT_COOKIES, async (request, reply) => {
    const file = request.params['*'];
    const onDisk = await set.locate(file);
    const content = onDisk && (await recent.ofFile(onDisk));
    if (!content) return reply.callNotFound();
    if (origin) reply.header('access-control-allow-origin', '*');
    const immutable = request.query.h === shortHash(content.hash);
    return send(reply, await content.respond(request.headers, headersFor(file, immutable)));
  });
}

/** A Fastify plugin that serves one set's files under its `publicUrl`, and offers the set as `app.components`. */
export const componentsPlugin: FastifyPluginAsync<ComponentsPluginOptions> = fastifyPlugin(register, {
  name: 'theme-scss-components',
  fastify: '5.x',
});
