// The entry point of `theme-scss/middleware`: the plugin's routes and page handling, for Express.
import '../../files/not-bundled.ts';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createGuest, type GuestOptions, type Handle } from '../guest.ts';
import type { Visit } from '../inner-app.ts';
import { PageResponse } from './page-response.ts';

/** The plugin's options, and `log`. `authorize` and `requestHeaders` get the host's own request and response. */
export interface MiddlewareOptions<Request = IncomingMessage, Response = ServerResponse>
  extends GuestOptions<[request: Request, response: Response]> {}

/** A handler for `app.use`. */
export interface Middleware extends Handle {
  (request: IncomingMessage, response: ServerResponse, next: () => void): void;
}

/** A request, with what Express adds. */
type ExpressRequest = IncomingMessage & { readonly ip?: string; readonly hostname?: string };

/** Resolves after the check at start-up. Only wrong options reject: a broken theme or database is logged. */
export async function createMiddleware<Request = IncomingMessage, Response = ServerResponse>(
  options: MiddlewareOptions<Request, Response> = {},
): Promise<Middleware> {
  const guest = await createGuest(options);
  const handler = (raw: ExpressRequest, response: ServerResponse, next: () => void): void => {
    // Express changes the URL as the request goes through its routers, so we keep it as it is now.
    const { method = 'GET', url = '/', headers, socket } = raw;
    const request = {
      method,
      url,
      headers,
      socket,
      get hostname(): string | undefined {
        return raw.hostname;
      },
    };
    const visit = (): Visit<[Request, Response]> => ({
      args: [raw as Request, response as Response],
      headers,
      ip: raw.ip ?? socket.remoteAddress,
    });
    const toHost = (): void => {
      guest.pages.hideConditions(request);
      new PageResponse(guest.pages, request, response, () => guest.visitorOf(visit()));
      next();
    };
    if (guest.isOurs(url)) guest.app.route(raw, response, visit(), toHost);
    else toHost();
  };
  return Object.assign(handler, guest.handle);
}
