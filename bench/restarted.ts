// Starts a host on the theme that it is given, edits a partial, and prints the time until that is published.
import fs from 'node:fs';
import path from 'node:path';
import fastify from 'fastify';
import themeScss from 'theme-scss';
import { timeCheck } from './site.ts';

const themeDir = process.argv[2] as string;
const dataDir = path.join(themeDir, '../restarted');
const pairs = [{ scssPath: 'scss/main.scss', cssPath: 'css/restarted.css' }];
// Nothing is compiled at the start, as when no source has changed since the last run.
const app = fastify();
await app.register(themeScss, {
  themeDir,
  dataDir,
  pairs,
  autoCompile: false,
  authorize: () => true,
});
await app.ready();
fs.writeFileSync(path.join(themeDir, 'scss/_edited.scss'), `body { order: ${Date.now()} }\n`);
console.log(await timeCheck(app, 'changed'));
await app.close();
