import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyServerOptions } from 'fastify';
import { mount } from '../../hosts/fastify/plugin.ts';
import { headersFor } from '../../http/assets/content.ts';
import type { ResolvedPluginOptions } from '../../http/options.ts';
import { pathOf } from '../../http/request.ts';
import { decodePath, encodePath } from '../../shared/paths.ts';
import type { Theme } from '../../theme.ts';
import { isHtml, StaticSite } from './site.ts';

const PRIVATE = { 'cache-control': 'private, no-store' };

/**
 * A server with our own routes, which also shows the theme's HTML pages to an admin. A file's URL is its path in the
 * theme, so relative links work as they do on disk. Root-relative links are also tried in the front page's folder.
 * For anyone else, `/` leads to the admin page.
 */
export async function createStaticServer(
  server: FastifyServerOptions,
  options: ResolvedPluginOptions,
): Promise<{ app: FastifyInstance; theme: Theme }> {
  const app = fastify(server);
  const { theme, access, pages } = await mount(app, options);
  const site = new StaticSite(options.theme);
  const { basePath, pagePath } = options.http;

  /** The file that the URL path `asked` stands for, as its path in the theme. */
  const resolve = (asked: string, front: string): string | undefined => {
    if (asked === '') return front;
    const stem = asked.replace(/\/$/, '');
    const names = [asked, `${stem}/index.html`, `${stem}/index.htm`, `${stem}.html`];
    const inFrontFolder = names.map((name) => folderOf(front) + name);
    return [...names, ...inFrontFolder].find((file) => site.find(file));
  };

  /** Tells the page hooks which root-relative links lead to a pair in the front page's folder. */
  const announceTargets = (front: string): void => {
    const folder = folderOf(front);
    for (const cssPath of [...theme.catalog.aliases.keys(), ...theme.catalog.links.keys()]) {
      const fromFront = cssPath.startsWith(folder) ? cssPath.slice(folder.length) : undefined;
      if (fromFront && !site.find(fromFront)) pages.views.noteServed(`${basePath}/${fromFront}`, cssPath);
    }
  };

  app.get('/*', async (request, reply): Promise<FastifyReply> => {
    const pathname = pathOf(request.url);
    const asked = decodePath(pathname.slice(1));
    const isWelcome = pages.views.of(request).isShared || (await access.visitorOf(request).isAdmin());
    const front = isWelcome ? site.frontPage() : undefined;
    const file = front && resolve(asked, front);
    const fullPath = file && site.find(file);
    if (!fullPath) {
      if (asked === '') return reply.redirect(basePath + pagePath);
      reply.callNotFound();
      return reply;
    }

    // Relative links in a page or a stylesheet are right only if the browser has it from its own folder.
    if (folderOf(file) !== folderOf(asked)) {
      return reply.headers(PRIVATE).redirect(`${basePath}/${encodePath(file)}${request.url.slice(pathname.length)}`);
    }
    if (!isHtml(file)) {
      const bytes = await readFile(fullPath);
      return reply.headers({ ...headersFor(file, false), ...PRIVATE }).send(bytes);
    }
    await theme.check('page');
    announceTargets(front);
    const html = await readFile(fullPath);
    const type = isUtf8(html) ? 'text/html; charset=utf-8' : 'text/html';
    return reply.headers({ ...PRIVATE, 'content-type': type }).send(html);
  });
  return { app, theme };
}

/** The folder of `file` with its closing slash, or nothing for the top. */
function folderOf(file: string): string {
  return file.slice(0, file.lastIndexOf('/') + 1);
}
