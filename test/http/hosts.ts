import fastifyStatic from '@fastify/static';
import express from 'express';
import { expressHost } from '../support/express.ts';
import { request } from '../support/servers.ts';
import { createSite, MAIN, page, SIMPLE } from '../support/site.ts';

const FILES = { ...SIMPLE, '../public/about.html': page(), '../public/manual.pdf': '%PDF-1.7 manual' };

/**
 * Listening hosts that do the same. `/post` and `/api/` send the `body` and `headers` that `answer` returns, a folder
 * is served as it is, and `/about` and `/clip` send files of it.
 */
export const HOSTS = Object.entries({
  async Fastify(answer = () => ({}), options = {}) {
    const site = createSite(FILES);
    const after = async (app) => {
      await app.register(fastifyStatic, { root: site.at('../public') });
      app.get('/about', (_, reply) => reply.sendFile('about.html'));
      app.get('/clip', (_, reply) => reply.sendFile('manual.pdf'));
      for (const url of ['/post', '/api/'])
        app.get(url, (_, reply) => {
          const { body = page(), headers } = answer();
          return reply.headers({ 'content-type': 'text/html', ...headers }).send(body);
        });
    };
    const app = await site.host({ ...options, after });
    const origin = await app.listen({ host: '127.0.0.1', port: 0 });
    const theme = app.themeScss;
    const ask = (url, given) => request(origin + url, given);
    return { site, theme, origin, ask, link: () => theme.styleUrl(MAIN.cssPath) };
  },

  async Express(answer = () => ({}), options = {}) {
    const site = createSite(FILES);
    const after = (app) => {
      app.use(express.static(site.at('../public')));
      app.get('/about', (_, response) => response.sendFile(site.at('../public/about.html')));
      app.get('/clip', (_, response) => response.sendFile(site.at('../public/manual.pdf')));
      app.get(['/post', '/api/'], (_, response) => {
        const { body = page(), headers } = answer();
        response.set({ 'content-type': 'text/html', ...headers }).send(body);
      });
    };
    return { site, ...(await expressHost(express, site, { ...options, after })) };
  },
});
