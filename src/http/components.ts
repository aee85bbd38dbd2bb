import type { FastifyInstance, FastifyPluginAsync } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { formatDiagnostic } from '../compiler/diagnostic.ts';
import { Disk } from '../compiler/disk.ts';
import { ComponentSet } from '../components/component-set.ts';
import { type ComponentsOptions, resolveSettings } from '../components/options.ts';
import type { Components } from '../components/service.ts';
import { shortHash } from '../hash.ts';
import { validate } from '../validation.ts';
import { send } from './asset-route.ts';
import { Content, headersFor } from './content.ts';
import { urlPath } from './url-path.ts';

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

const schema = z.looseObject({
  decorateAs: z.string().min(1, 'REQUIRED').default('components'),
  basePath: urlPath.prefault(''),
  prefix: urlPath.prefault(''),
});

async function register(app: FastifyInstance, options: ComponentsPluginOptions): Promise<void> {
  const { decorateAs, basePath, prefix, logLevel, logSerializers, ...rest } = validate(
    schema,
    options,
    'INVALID_OPTIONS',
  );
  const settings = resolveSettings({
    onError: (error) =>
      app.log.error({ code: error.code }, `theme-scss: ${formatDiagnostic({ ...error, frame: null })}`),
    ...(rest as unknown as ComponentsOptions),
  });
  // A whole URL is that of a CDN in front of us, and the browser needs our consent to run a module from there.
  const [, origin, path] = /^((?:https?:)?\/\/[^/]+)?(.*)$/.exec(settings.publicUrl) as string[];
  const set = await ComponentSet.open({
    ...settings,
    publicUrl: (origin ?? '') + basePath + app.prefix + prefix + path,
  });
  app.decorate(decorateAs, set);
  app.addHook('onClose', () => set.close());

  const contents = new LRUCache<string, Content>({
    maxSize: 64 * 1024 * 1024,
    sizeCalculation: ({ bytes }) => bytes.length + 1,
  });
  app.get<Request>(`${prefix}${path}/*`, async (request, reply) => {
    const file = request.params['*'];
    const place = await set.locate(file);
    const content = place && (await contentOf(place, contents));
    if (!content) return reply.callNotFound();
    if (origin) reply.header('access-control-allow-origin', '*');
    return send(
      reply,
      await content.answer(request.headers, headersFor(file, request.query.h === shortHash(content.hash))),
    );
  });
}

/** From memory, for as long as the file is the same. */
async function contentOf(place: string, contents: LRUCache<string, Content>): Promise<Content | undefined> {
  const disk = new Disk();
  const known = contents.get(disk.knownHash(place) ?? '');
  if (known) return known;
  const read = await disk.readInBackground(place).catch(() => undefined);
  if (read) contents.set(read.hash, new Content(read.bytes, read.hash));
  return read && contents.get(read.hash);
}

/** A Fastify plugin that serves one set's files under its `publicUrl`, and offers the set as `app.components`. */
export const componentsPlugin: FastifyPluginAsync<ComponentsPluginOptions> = fastifyPlugin(register, {
  name: 'theme-scss-components',
  fastify: '5.x',
});
