import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI } from './support/cli.ts';
import { createSite, PROJECT } from './support/site.ts';

/** What the examples take for granted. */
const FILES = {
  'scss/main.scss': '@use "menu";',
  'scss/_menu.scss': '.menu { color: teal }',
  'tokens.json': '{ "layer": 10 }',
};

const examples = ['docs/compiler.md'].flatMap((page) => {
  const text = fs.readFileSync(path.join(PROJECT, page), 'utf8');
  return Array.from(text.matchAll(/^```(js|sh)\n(.*?)^```/gms), ({ 1: language, 2: code, index }) => ({
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    language,
    code,
  }));
});

test.each(examples)('the example at $place prints what it says', async ({ language, code }) => {
  const site = createSite(FILES);
  site.link('../node_modules/theme-scss', PROJECT);
  for (const name of ['fastify', 'postcss'])
    site.link(`../node_modules/${name}`, path.join(PROJECT, 'node_modules', name));
  const [command, ...args] =
    language === 'js'
      ? [process.execPath, '--input-type=module', '-e', code]
      : ['sh', '-ec', code.replaceAll('npx theme-scss', `"${process.execPath}" "${CLI}"`)];
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd: site.dir });
  const promised = Array.from(code.matchAll(/(?:\/\/|#) → (.*)/g), ([, line]) => `${line}\n`);
  expect({ stdout, stderr }).toEqual({ stdout: promised.join(''), stderr: '' });
});
