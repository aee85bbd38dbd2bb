// Recognises a theme whose CMS cannot mount us, and so needs the proxy.
import fs from 'node:fs';
import path from 'node:path';
import { Disk } from '../../files/disk.ts';

interface Cms {
  readonly name: string;
  /** Where it listens on a usual installation. */
  readonly origin: string;
  /** Browsers send its session cookie only below this path, so our page has to be there too. */
  readonly adminPrefix: string;
  /** A path that it answers with 200 for administrators, and for no lower role. */
  readonly authPath: string;
  /** `read` gives the text of a file of the theme, which is empty if there is no such file. */
  isTheme(read: (file: string) => string): boolean;
}

const SYSTEMS: readonly Cms[] = [
  {
    name: 'Ghost',
    origin: 'http://127.0.0.1:2368',
    adminPrefix: '/ghost',
    // Not /themes/, which editors, authors and contributors may read too.
    authPath: '/ghost/api/admin/custom_theme_settings/',
    isTheme: (read) =>
      ['index.hbs', 'post.hbs', 'package.json'].every(read) || /\{\{~?\s*ghost_head/.test(read('default.hbs')),
  },
  {
    name: 'WordPress',
    origin: 'http://127.0.0.1:8080',
    adminPrefix: '/wp-admin',
    authPath: '/wp-admin/options-media.php',
    isTheme: (read) =>
      /Theme Name:/i.test(read('style.css')) || (read('functions.php') !== '' && read('index.php') !== ''),
  },
];

/** The CMS that the theme in `themeDir` is for, if we know it. */
export function cmsOf(themeDir: string): Cms | undefined {
  const disk = new Disk();
  const read = (file: string): string => {
    const fullPath = path.join(themeDir, file);
    return disk.stat(fullPath)?.isFile() ? fs.readFileSync(fullPath, 'utf8') : '';
  };
  return SYSTEMS.find((cms) => cms.isTheme(read));
}
