import { cp, mkdir, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FastifyInstance } from 'fastify';
import type { PluginOptions } from 'theme-scss';
import { onTestFinished } from 'vitest';
import { createSite } from '../../examples/site/site.ts';

/** The admin token of every test site. */
export const TOKEN = 'a-token-for-the-browser-tests';

const EXAMPLE_THEME = fileURLToPath(new URL('../../examples/site/theme', import.meta.url));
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
  readonly options?: Partial<PluginOptions>;
}

/** Copies the example into a folder that is removed when the test ends, without what `npm start` has left in it. */
export async function copyTheme(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'theme-scss-site-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  for (const part of ['scss', 'images']) {
    await cp(join(EXAMPLE_THEME, part), join(folder, 'theme', part), { recursive: true });
  }
  await symlink(NODE_MODULES, join(folder, 'node_modules'), 'junction');
  return folder;
}

/** Starts the example site on a free port. */
export async function startSite({ bootstrap = false, options }: SiteSetup = {}): Promise<Site> {
  const folder = await copyTheme();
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
  const origin = await app.listen({ host: '127.0.0.1', port: 0 });
  return { origin, folder, theme: app.themeScss, read, write };
}
