// A CMS installs an uploaded theme by replacing its folder, and often no admin loads a page afterwards to start a check.
import fs from 'node:fs';
import path from 'node:path';
import type { FastifyInstance } from 'fastify';
import { realPath } from '../../files/disk.ts';
import { isInside } from '../../shared/paths.ts';
import type { Theme } from '../../theme.ts';

const POLL_MS = 500;
/** Writing into the folder could disturb the upload, so we wait. The second check is for a copy that took longer. */
const CHECK_DELAYS_MS = [1500, 15_000];

/** Checks the pairs once the theme's folder has been replaced. It polls, since a watcher dies with its folder. */
export function followThemeUploads(app: FastifyInstance, theme: Theme): void {
  const { root } = theme.options.engine;
  // Sass cannot start in a working folder that has been deleted.
  if (isInside(realPath(root), process.cwd())) process.chdir(path.dirname(root));

  let timers: NodeJS.Timeout[] = [];
  const cancel = (): void => timers.forEach(clearTimeout);
  const changed = (folder: fs.Stats): void => {
    cancel();
    if (folder.isDirectory()) timers = CHECK_DELAYS_MS.map((ms) => setTimeout(() => void theme.check('check'), ms));
  };
  fs.watchFile(root, { interval: POLL_MS }, changed);
  app.addHook('onClose', async () => {
    fs.unwatchFile(root, changed);
    cancel();
  });
}
