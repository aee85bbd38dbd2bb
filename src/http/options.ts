import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { callable } from '../compiler/config/index.ts';
import { advise, diagnose } from '../shared/diagnostic.ts';
import { ThemeScssError } from '../shared/error.ts';
import { asText, asWord, type Environment } from '../site/config/environment.ts';
import { mergeOptions, type ResolvedOptions, resolveOptions, type ThemeScssOptions } from '../site/config/options.ts';
import { urlPath, withoutRegisterOptions } from './registering.ts';

/** The host's own check. Only `true` grants access. */
type Authorize<Request> = (request: Request) => boolean | Promise<boolean>;

/** Gets a name from a request, such as that of its user. */
type NameOf<Request> = (request: Request) => string | null | undefined | Promise<string | null | undefined>;

type HeaderValues = Readonly<Record<string, string>>;
type RequestHeaders<Request, Reply> = (request: Request, reply: Reply) => HeaderValues | Promise<HeaderValues>;

/** The parts of a request that are needed to decide whether it comes from an admin. */
export type AuthRequest = Pick<FastifyRequest, 'raw' | 'headers' | 'ip' | 'log'>;

/** The options of the Fastify plugin. One of `authorize` and `adminToken` is required. */
export interface PluginOptions<Request = FastifyRequest, Reply = FastifyReply> extends ThemeScssOptions {
  /** Says whether a request comes from someone who may manage the theme's styles. */
  readonly authorize?: Authorize<Request>;
  /** Says whether a request comes from a designer, who may set tokens to plain values, and work with uploads and looks. */
  readonly authorizeDesigner?: Authorize<Request>;
  /** The name under which a request's changes go into the journal. */
  readonly userName?: NameOf<Request>;
  /** The name of the look that a request for a page is to get, if any. A share link takes precedence. */
  readonly look?: NameOf<Request>;
  /** A secret for Bearer access and, where there is no `authorize`, for the built-in sign-in. */
  readonly adminToken?: string;
  /** The path of the host's admin area. Default: `/admin`. */
  readonly adminPrefix?: string;
  /** Where our page and API are. Default: `<adminPrefix>/scss`. */
  readonly pagePath?: string;
  /** What starts a check: an admin's pages under `adminPrefix` (the default), or any page and client-side navigation. */
  readonly checkOn?: 'admin-pages' | 'any-page';
  /** The host's sign-in, to which our page sends people who are signed out. */
  readonly loginUrl?: string;
  /** Where our page's link back to the host leads. */
  readonly backUrl?: string;
  /** Gives the headers that our page sends with its calls, such as a CSRF token. */
  readonly requestHeaders?: RequestHeaders<Request, Reply>;
  /** The origin and path prefix of a CDN, to put in front of our links. */
  readonly cdnUrl?: string;
  /** The path that the theme's files are served under. Default: `/theme`. */
  readonly publicPath?: string;
  /** The sub-path that a reverse proxy removes before it passes a request on. Default: none. */
  readonly basePath?: string;
}

/**
 * The default export of `theme-scss.config.js`, which the command line, `createThemeScss` and every host take. For
 * functions of a request, such as `authorize`, name the host's type: `ThemeScssConfig<FastifyRequest>`.
 */
export interface ThemeScssConfig<Request = unknown> extends PluginOptions<Request, unknown> {
  /** As for the plugin, but without the reply, which not every host has. */
  readonly requestHeaders?: (request: Request) => HeaderValues | Promise<HeaderValues>;
  /** For `theme-scss serve`: the origin of the site to stand in front of, such as `http://127.0.0.1:2368`. */
  readonly proxy?: string;
  /** With `proxy`: a path that the site answers with 200 for its admins only. They then need no second sign-in. */
  readonly authPath?: string;
}

const linkUrl = z
  .string()
  .trim()
  .regex(/^(https?:\/)?\/[!-~]*$/i, 'NOT_A_LINK');

const cdnUrl = z
  .string()
  .trim()
  .regex(/^(https?:)?\/\/[\w.-]+(:\d+)?(\/[\w.~/-]*)?$/i, 'NOT_A_CDN_URL')
  .transform((url) => url.replace(/\/+$/, ''));

const origin = z
  .string()
  .trim()
  .refine((url) => /^https?:\/\/[^/\\?#@]+\/?$/i.test(url) && URL.canParse(url), 'NOT_AN_ORIGIN')
  .transform((url) => new URL(url).origin);

const sitePath = z
  .string()
  .trim()
  .regex(/^\/(?![/\\])[!-~]*$/, 'NOT_A_SITE_PATH');

/** The options that only `theme-scss serve` uses. */
const proxySchema = z.object({ proxy: origin.optional(), authPath: sitePath.optional() });

const schema = z.object({
  pagePath: urlPath.refine((path) => path !== '', 'NOT_A_URL_PATH').optional(),
  checkOn: z.enum(['admin-pages', 'any-page']).default('admin-pages'),
  loginUrl: linkUrl.optional(),
  backUrl: linkUrl.optional(),
  requestHeaders: callable<RequestHeaders<FastifyRequest, FastifyReply>>().optional(),
  cdnUrl: cdnUrl.optional(),
  authorize: callable<Authorize<AuthRequest>>().optional(),
  authorizeDesigner: callable<Authorize<AuthRequest>>().optional(),
  userName: callable<NameOf<AuthRequest>>().optional(),
  look: callable<NameOf<AuthRequest>>().optional(),
  adminToken: z.string().trim().optional(),
  adminPrefix: urlPath.prefault('/admin'),
  publicPath: urlPath.prefault('/theme'),
  basePath: urlPath.prefault(''),
  /** Fastify's own option. Once resolved, the other paths begin with it. */
  prefix: urlPath.prefault(''),
});

/** The checked options of the HTTP layer. Paths start with a slash, end with none, and are empty for the root. */
export type HttpOptions = Readonly<
  z.output<typeof schema> & {
    pagePath: string;
    /** The nonce of a Content Security Policy with which the host replaces our page's own. */
    hostNonce?: (request: AuthRequest) => string | undefined;
    /** Whether a request was refused although it may be signed in, so that sending it to `loginUrl` would explain nothing. */
    lacksRole?: (request: AuthRequest) => boolean;
    /** Whether the pages come from another site, through `serve --proxy`. */
    isProxy?: boolean;
  }
>;

export interface ResolvedPluginOptions {
  readonly http: HttpOptions;
  readonly theme: ResolvedOptions;
}

/** A shorter token is probably a word that someone chose, or a longer token that was cut off. */
const MIN_TOKEN_LENGTH = 12;

const READERS = {
  adminToken: asText,
  adminPrefix: asText,
  publicPath: asText,
  basePath: asText,
  pagePath: asText,
  checkOn: asWord,
  loginUrl: asText,
  backUrl: asText,
  cdnUrl: asText,
};

/** The options that only some hosts have: a logger, Apostrophe's permission, and those of the proxy. */
const HOST_OPTIONS = ['log', 'permission', ...Object.keys(proxySchema.shape)];

/** `options` without those of the HTTP layer and of the hosts. That lets one config file serve every host and command. */
export function themeOptionsIn(options: PluginOptions<never, never>): ThemeScssOptions {
  return withoutRegisterOptions(options, [...Object.keys(schema.shape), ...HOST_OPTIONS]);
}

/** Checks the options that a config file gives, whatever the environment says. Throws `INVALID_OPTIONS`. */
export function checkConfig(config: ThemeScssConfig): void {
  mergeOptions(schema.extend(proxySchema.shape), READERS, config, {});
  resolveOptions({ themeDir: '.', ...themeOptionsIn(config) }, {});
}

/** Checks the options of the proxy and their variables. Throws `INVALID_OPTIONS`. */
export function resolveProxyOptions(config: ThemeScssConfig, environment: Environment): z.output<typeof proxySchema> {
  const needsProxy = proxySchema.refine(({ proxy, authPath }) => proxy !== undefined || authPath === undefined, {
    path: ['authPath'],
    error: 'NEEDS_PROXY',
  });
  return mergeOptions(needsProxy, { proxy: asText, authPath: asText }, config, environment).values;
}

/** Checks the plugin's options and the environment. Throws if there is no `authorize` and no `adminToken`. */
export function resolvePluginOptions(
  options: PluginOptions<never, never>,
  environment: Environment,
): ResolvedPluginOptions {
  const { values: http, nameOf } = mergeOptions(schema, READERS, options, environment);
  if (!http.authorize && !http.adminToken) throw new ThemeScssError('NO_ACCESS_CHECK');
  const theme = resolveOptions(themeOptionsIn(options), environment);
  const warnings = [...theme.warnings];
  if (http.adminToken && http.adminToken.length < MIN_TOKEN_LENGTH) {
    const warning = diagnose('TOKEN_SHORT', { length: MIN_TOKEN_LENGTH });
    warnings.push(advise(warning, 'LENGTHEN_TOKEN', { option: nameOf('adminToken') }));
  }
  return {
    http: withPrefix(http.prefix, { ...http, pagePath: http.pagePath ?? `${http.adminPrefix}/scss` }),
    theme: { ...theme, warnings },
  };
}

/** `http` with `prefix` in front of its paths. */
export function withPrefix(prefix: string, http: HttpOptions): HttpOptions {
  const { adminPrefix, pagePath, publicPath } = http;
  return { ...http, adminPrefix: prefix + adminPrefix, pagePath: prefix + pagePath, publicPath: prefix + publicPath };
}
