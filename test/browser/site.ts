import { randomUUID } from 'node:crypto';
import { cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FastifyInstance } from 'fastify';
import type { PluginOptions } from 'theme-scss';
import { onTestFinished } from 'vitest';
import { createSite } from '../../examples/site/site.ts';

/** The admin token of every test site. */
export const TOKEN = 'a-token-for-the-browser-tests';

/** A policy under which no stylesheet or script loads without the nonce. */
export const nonceOnly = (nonce: string): string =>
  `style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}' 'strict-dynamic'`;

const EXAMPLES = fileURLToPath(new URL('../../examples', import.meta.url));
const NODE_MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));

/** The example site, running on a copy of its theme until the test ends. */
export interface Site {
  readonly origin: string;
  readonly folder: string;
  readonly theme: FastifyInstance['themeScss'];
  write(path: string, text: string): Promise<void>;
  read(path: string): Promise<string>;
}

interface SiteSetup {
  /** Keeps the example's main.scss. Without it a small one stands in, which spares a Bootstrap build. */
  readonly bootstrap?: boolean;
  /** Keeps the counters' inline style and script. Without them, the page has only what the main plugin adds. */
  readonly counters?: boolean;
  readonly options?: Partial<PluginOptions>;
  /** Headers that the host sends with its front page. */
  readonly headers?: Readonly<Record<string, string>>;
  /** A Content-Security-Policy for the host's pages, from a nonce that is new in every response. */
  readonly policy?: (nonce: string) => string;
  /** More markup for the head of a page at `/template`. */
  readonly template?: string;
}

/** Copies an example into a folder that is removed when the test ends, without what `npm start` has left in it. */
export async function copyExample(name: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'theme-scss-site-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  const filter = (path: string): boolean => !['data', 'css'].includes(basename(path));
  await cp(join(EXAMPLES, name), folder, { recursive: true, filter });
  await symlink(NODE_MODULES, join(folder, 'node_modules'), 'junction');
  return folder;
}

/** Starts the example site on a free port. */
export async function startSite({
  bootstrap = false,
  counters = false,
  options,
  headers = {},
  policy,
  template = '',
}: SiteSetup = {}): Promise<Site> {
  const folder = await copyExample('site');
  const themeDir = join(folder, 'theme');
  const read = (path: string): Promise<string> => readFile(join(themeDir, path), 'utf8');
  const write = async (path: string, text: string): Promise<void> => {
    await mkdir(dirname(join(themeDir, path)), { recursive: true });
    await writeFile(join(themeDir, path), text);
  };
  if (!bootstrap) {
    await write('scss/main.scss', '@use "menu";\n');
    await write('scss/_menu.scss', '.menu {\n  color: teal;\n}\n');
  }
  const app = await createSite({ themeDir, dataDir: join(folder, 'data'), adminToken: TOKEN, ...options }, 'silent');
  onTestFinished(() => app.close());
  if (!counters) Object.assign(app.components, { styles: () => '', script: () => '' });
  app.addHook('onRequest', async (request, reply) => {
    if (request.url === '/') reply.headers(headers);
    if (policy && !request.url.startsWith('/admin/scss')) reply.header('content-security-policy', policy(randomUUID()));
  });
  app.get('/template', (_request, reply) =>
    reply.type('text/html').send(`<!doctype html><html><head>${template}</head><body><h1>Hello</h1></body></html>`),
  );
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  return { origin, folder, theme: app.themeScss, read, write };
}

/** Gives the small theme a variable of each kind and a library, and publishes it. */
export async function addVariables(site: Site): Promise<void> {
  await site.write(
    'node_modules/kit/_index.scss',
    '// Corners of buttons.\n$kit-radius: 4px !default;\n$kit-gap: 2px !default;\n.btn { border-radius: $kit-radius; gap: $kit-gap; }',
  );
  await site.write('scss/main.scss', '@import "menu";\n@import "kit";\n');
  await site.write(
    'scss/_menu.scss',
    `// The <b>brand</b> colour.
$brand: teal !default;
$gap: 8px !default;
$shadows: true !default;
h1 { color: $brand; margin: $gap + 1px; @if $shadows { text-shadow: 0 0 1px white; } }
.brand { background: url("../images/mark.svg") no-repeat; }`,
  );
  await site.theme.compile();
}

/** Takes the pairs away, and gives the theme a print sheet, a file that needs a load path, and one that is broken. */
export async function startNewSite(): Promise<Site> {
  const site = await startSite();
  await site.theme.setPairs([]);
  await site.write('css/main.css', '.shipped { color: red; }');
  await site.write('lib/kit/_buttons.scss', '.button { color: navy; }');
  await site.write('scss/main.scss', '@use "menu";\n@use "buttons";\n');
  await site.write('scss/print.scss', 'nav { display: none; }');
  await site.write('scss/shop.scss', '@use "nowhere";');
  return site;
}

/** Publishes a build in which the front page's heading has this colour. */
export async function publishColour(site: Site, colour: string): Promise<void> {
  await site.write('scss/_menu.scss', `h1 { color: ${colour}; }`);
  await site.theme.compile();
}

/** Saves overrides as another admin would, by the names of their tokens, and publishes them. */
export async function override(site: Site, values: Readonly<Record<string, string>>): Promise<void> {
  const tokens = await site.theme.tokens();
  const entries = Object.entries(values).map(([name, value]) => [
    tokens.find((token) => token.name === name)?.id,
    value,
  ]);
  await site.theme.updateSettings({ overrides: Object.fromEntries(entries) });
  await site.theme.compile();
}
