// The memory of an export and of an import. Each runs in a process of its own, which reports its peak as it ends.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import type { Row } from './measure.ts';
import { Site } from './site.ts';

const MB = 2 ** 20;
const CLI = path.resolve(import.meta.dirname, '../dist/cli/main.js');
const PIXEL = Buffer.from(
  'R0lGODlhAgACAIAAAExpcf8AACH/C05FVFNDQVBFMi4wAwEAAAAh+QQFAAAAACwAAAAAAgACAAACAoxTADs=',
  'base64',
);

/** On Linux, `maxRSS` starts at that of the parent process, so the peak is read from /proc there. */
const REPORT_PEAK = `
  import fs from 'node:fs';
  const ofLinux = () => /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1];
  process.on('exit', () => fs.writeSync(2, ' peak ' + (process.platform === 'linux' ? ofLinux() : process.resourceUsage().maxRSS)));
`;

/** Prints its address, and serves until its input ends. */
const HOST = `
  import fastify from 'fastify';
  import themeScss from 'theme-scss';
  const app = fastify().register(themeScss, { authorize: () => true });
  console.log(await app.listen({ port: 0, host: '127.0.0.1' }));
  process.stdin.resume().on('end', () => app.close().then(() => process.exit()));
`;

/** A design with 50 MB of uploads, through the routes and through the command line. */
export async function transferring(): Promise<Row[]> {
  const site = new Site(0);
  const [file, copy] = [path.join(site.folder, 'design.json'), path.join(site.folder, 'copy.json')];
  const image = (): string => Buffer.concat([PIXEL, randomBytes(5 * MB)], 5 * MB).toString('base64');
  const uploads = Object.fromEntries(Array.from({ length: 10 }, (_, at) => [`${at}.gif`, image()]));
  const body = JSON.stringify({ format: 4, pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }], uploads });
  fs.writeFileSync(file, body);

  const command = (...args: string[]): Promise<number> => peakOf(site, 'command', [CLI, ...args]);
  const route = (url: string, init?: RequestInit): Promise<number> =>
    peakOf(site, 'host', ['--input-type=module', '--eval', HOST], async (origin) => {
      const response = await fetch(`${origin}/admin/scss/api/${url}`, init);
      const answer = await response.text();
      assert.ok(response.ok, answer);
      if (url === 'export') assert.ok(answer.length > body.length);
    });
  const post = { method: 'POST', headers: { 'content-type': 'application/octet-stream' }, body };
  const host = { name: 'the host without uploads', value: await route('uploads') };
  const cli = { name: 'an export without uploads', value: await command('export', copy) };
  const row = (work: string, ours: number, baseline: Row['baseline'] & object): Row => ({
    work: `Peak memory with 50 MB of uploads: ${work}`,
    ours,
    unit: 'MB',
    baseline,
    limit: { atMost: 1, plus: 150 },
  });
  const rows = [
    row("an import's dry run, by HTTP", await route('import?dryRun=true', post), host),
    row('an import, by HTTP', await route('import?publish=true', post), host),
    row('an export, by HTTP', await route('export'), host),
    row('`theme-scss import`', await command('import', file), cli),
    row('`theme-scss export`', await command('export', copy), cli),
  ];
  assert.ok(fs.statSync(copy).size > body.length);
  await site.close();
  return rows;
}

/** The peak of Node's resident memory, in MB. `visit` gets the first line that the process prints. */
async function peakOf(
  site: Site,
  dataDir: string,
  args: readonly string[],
  visit?: (line: string) => Promise<void>,
): Promise<number> {
  const child = spawn(
    process.execPath,
    ['--import', `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`, ...args],
    {
      cwd: import.meta.dirname,
      env: {
        ...process.env,
        TSCSSCOMPILER_THEME_DIR: site.themeDir,
        TSCSSCOMPILER_DATA_DIR: path.join(site.folder, dataDir),
      },
    },
  );
  const [exited, errors] = [once(child, 'exit'), text(child.stderr)];
  if (visit) await visit(String(await once(child.stdout, 'data')).trim());
  child.stdin.end();
  assert.equal((await exited)[0], 0, await errors);
  return Number(/ peak (\d+)$/.exec(await errors)?.[1]) / 1024;
}
