// A share link leads to a route that puts its token into a cookie. From then on the host's own pages come in the look.
import { randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { sharedLook } from '../design/looks/choice.ts';
import { SHARE_PATH } from '../design/looks/looks.ts';
import { escapeHtml } from '../shared/escape.ts';
import { type Language, message } from '../shared/messages.ts';
import type { Theme } from '../theme.ts';
import { languageOf } from './language.ts';
import type { HttpOptions } from './options.ts';
import { cookieFor } from './request.ts';

export const SHARE_COOKIE = 'theme-scss-look';
const TOKEN = new RegExp(String.raw`(?:^|;\s*)${SHARE_COOKIE}=([\w-]+)`);
const YEAR_S = 365 * 24 * 60 * 60;

const BAR_HEIGHT = '56px';

// The theme's own rules must not reach the bar, so it starts from nothing. The page grows by the bar's height, so that
// its last lines stay in view. The root's padding does that on most pages. Where the content overflows a body of fixed
// height, the empty element after the bar does it. Being out of the flow, that one disturbs no flex or grid layout.
// Nothing can move a theme's fixed footer out from under the bar, so the bar folds into a tab at the window's side.
const BAR_CSS = `[data-tscss-share],[data-tscss-share] :is(details,summary,div,span,a){all:initial;color:#fff;font:14px/16px system-ui,sans-serif}
[data-tscss-share]{position:fixed;z-index:2147483647;inset:auto 0 0;height:${BAR_HEIGHT};background:#1f2937}
[data-tscss-share] details{display:block}
[data-tscss-share] div{display:flex;gap:12px;align-items:center;justify-content:center;height:${BAR_HEIGHT};margin:0 40px 0 12px}
[data-tscss-share] span{display:-webkit-box;-webkit-box-orient:vertical;-webkit-line-clamp:3;overflow:hidden;overflow-wrap:anywhere}
[data-tscss-share] a{text-align:center;text-decoration:underline;cursor:pointer}
[data-tscss-share] summary{position:absolute;inset:0 0 0 auto;display:grid;place-items:center;width:32px;cursor:pointer}
[data-tscss-share] summary::before{all:initial;content:"";width:7px;height:7px;border:solid #fff;border-width:2px 2px 0 0;rotate:45deg}
[data-tscss-share] a:focus-visible{outline:2px solid #fff;outline-offset:2px}
[data-tscss-share] summary:focus-visible{outline:2px solid #fff;outline-offset:-5px}
[data-tscss-share]:not(:has([open])){inset:50% 0 auto auto;width:32px;height:40px;border-radius:8px 0 0 8px}
[data-tscss-share]:not(:has([open])) summary::before{rotate:225deg}
html:has([data-tscss-share] [open]){padding-bottom:${BAR_HEIGHT}!important;scroll-padding-bottom:${BAR_HEIGHT}}
[data-tscss-share]:has([open])+[hidden]{all:initial;display:block!important;position:absolute;width:1px;height:${BAR_HEIGHT};pointer-events:none}
`;

/** The token of the share link that a request has followed, if any. */
export function shareTokenOf({ cookie }: IncomingHttpHeaders): string | undefined {
  return cookie?.includes(SHARE_COOKIE) ? TOKEN.exec(cookie)?.[1] : undefined;
}

/** What a page in a shared look gets: a stylesheet, and a bar that works with no script and no inline style. */
export function shareBar(publicUrl: string, look: string, language: Language): { styleUrl: string; html: string } {
  const [text, leave, fold] = (['SHARE_BAR', 'SHARE_LEAVE', 'SHARE_FOLD'] as const).map((code) =>
    escapeHtml(message(code, { name: look }, language)),
  );
  const base = publicUrl + SHARE_PATH;
  const html = [
    `<aside data-tscss-share lang="${language}" aria-label="${text}"><details open>`,
    `<summary aria-label="${fold}" title="${fold}"></summary>`,
    `<div><span>${text}</span> <a href="${escapeHtml(base)}/end">${leave}</a></div>`,
    '</details></aside><div hidden></div>',
  ].join('');
  // Pages come in any encoding, so all that we add is ASCII.
  return { styleUrl: `${base}/bar.css`, html: html.replace(/[^ -~]/gu, (mark) => `&#${mark.codePointAt(0)};`) };
}

/** The routes that begin and end a preview. They are under `publicPath`, since a host may guard all of its admin area. */
export function shareRoutes(app: FastifyInstance, theme: Theme, { publicPath }: HttpOptions, siteUrl: string): void {
  const path = siteUrl.replace(/(?<=.)\/$/, '');
  /** An empty token ends the preview. */
  const withCookie = (reply: FastifyReply, token: string): FastifyReply =>
    reply.headers({
      'cache-control': 'private, no-store',
      'x-robots-tag': 'noindex',
      'referrer-policy': 'no-referrer',
      // The share link's own expiry ends the preview. The cookie only has to outlast it.
      'set-cookie': cookieFor(reply.request, SHARE_COOKIE, token, { path, maxAge: token ? YEAR_S : 0 }),
    });

  app.get<{ Params: { token: string } }>(`${publicPath}${SHARE_PATH}/:token`, async (request, reply) => {
    const { token } = request.params;
    if (token === 'bar.css')
      return reply.type('text/css; charset=utf-8').header('cache-control', 'private, max-age=3600').send(BAR_CSS);
    if (token === 'end') return withCookie(reply, '').redirect(siteUrl, 303);
    // Another server may have made the link a moment ago. If the store is down, what we know still counts.
    const { stored } = await theme.refresh().catch(() => theme.snapshot);
    if (sharedLook(stored, token) !== undefined) {
      // The browser may hold the site's ordinary pages. On HTTPS it can be told to drop them. The front page also gets
      // a URL that no cache has seen, which works on plain HTTP and behind a CDN too.
      return withCookie(reply, token)
        .header('clear-site-data', '"cache"')
        .redirect(`${siteUrl}?${SHARE_COOKIE}=${randomBytes(4).toString('hex')}`, 303);
    }
    return withCookie(reply, '')
      .code(404)
      .type('text/plain; charset=utf-8')
      .send(message('SHARE_GONE', {}, languageOf(request)));
  });
}
