// Follows the recipe in docs/deployment.md. Only its folders and ports differ, and packages are linked, not installed.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { parseEnv, promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/cli.ts';
import { programPath } from '../support/installed.js';
import { freePort } from '../support/programs.ts';
import { request } from '../support/servers.ts';
import { createSite, hrefsIn, PROJECT, page } from '../support/site.ts';

const MB = 2 ** 20;
const OK = '{"status":"ok"}';
/** Root writes to read-only files unless it gives up this capability. */
const OBEY_MODES = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-all'] : [];

const theme = (rule) => `$brand: red !default; a { color: $brand; ${rule} }`;

/** The code blocks of each numbered step, after the `replacements`. */
function readSteps(replacements) {
  const manual = fs.readFileSync(path.join(PROJECT, 'docs/deployment.md'), 'utf8');
  const pattern = new RegExp(Object.keys(replacements).join('|'), 'g');
  const recipe = manual.split(/^## /m)[1].replace(pattern, (found) => replacements[found]);
  const steps = recipe.split(/^### \d+\. /m).slice(1);
  return steps.map((step) => Array.from(step.matchAll(/^```\w+\n(.*?)^```/gms), ([, code]) => code));
}

/** Starts a program, and gives a function that ends it and returns what it has printed. */
function startService([command, ...args], options) {
  const child = spawn(command, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill();
    await closed;
    return output;
  };
  onTestFinished(stop);
  return stop;
}

function startNginx(site, server) {
  const nginx = programPath('nginx');
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const http = `http { access_log off; ${folders.join(' ')}\n${server} }`;
  site.write('../nginx/nginx.conf', `daemon off; master_process off; pid nginx.pid; events {} ${http}`);
  startService([nginx, '-p', site.at('../nginx'), '-c', 'nginx.conf', '-e', 'stderr']);
}

test('the recipe leads from git to a read-only site behind nginx, through an upgrade and a lost volume', async () => {
  const site = createSite({ 'theme/scss/main.scss': 'a {', 'public/index.html': page() }, 'checkout');
  const [releases, volume, backups] = ['releases', 'volume', 'backups'].map((name) => path.join(site.dir, name));
  for (const folder of [releases, volume, backups]) fs.mkdirSync(folder);
  const [appPort, nginxPort] = await Promise.all([freePort(), freePort()]);
  const [files, [build], [prepare], [unpack], [select, start], [nginx], [health], [backUp, restore], [tryRelease]] =
    readSteps({
      '/srv/site': releases,
      '/var/lib/site': volume,
      '/var/backups/site': backups,
      3000: appPort,
      8080: nginxPort,
      'npm ci': `mkdir -p node_modules; ln -sf "${PROJECT}"/node_modules/*fastify node_modules`,
      'npx theme-scss': `node "${CLI}"`,
    });

  const PATH = path.dirname(process.execPath) + path.delimiter + process.env.PATH;
  const shell = (script) => [...OBEY_MODES, 'sh', '-ec', script];
  const run = async (script, { cwd = site.dir, ...variables } = {}) => {
    const [command, ...args] = shell(script);
    const env = { PATH, TMPDIR: site.dir, ...variables };
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  };
  onTestFinished(() => run(`chmod -R u+w "${releases}"`));
  // The app's home and temporary folders are read-only too.
  const current = path.join(releases, 'current');
  const startApp = () => startService(shell(start), { env: { PATH, HOME: current, TMPDIR: current } });
  const ask = (url, options) => request(`http://127.0.0.1:${nginxPort}${url}`, options);
  const visitorsCss = async () => (await ask(hrefsIn((await ask('/')).text)[0])).text;
  const release = async (RELEASE, scss) => {
    site.write('theme/scss/main.scss', scss);
    await run(build, { cwd: site.themeDir });
    await run(unpack, { RELEASE });
  };

  // The first release. CI refuses a theme that does not compile.
  for (const code of files) site.write(/^\/\/ (\S+)/.exec(code)[1], code);
  site.write('package.json', '{ "type": "module" }');
  site.link('node_modules/theme-scss', PROJECT);
  await expect(run(build, { cwd: site.themeDir })).rejects.toMatchObject({ code: 1 });
  startNginx(site, nginx);
  await run(prepare);
  await release('one', theme('top: 1px'));
  await run(select, { RELEASE: 'one' });
  expect(fs.readFileSync(`${current}/theme/css/main.css`, 'utf8')).toBe('a{color:red;top:1px}\n');
  await expect(run(`touch "${current}/theme/css/main.css.new"`)).rejects.toThrow('Permission denied');
  let stopApp = startApp();
  expect(await run(health)).toBe(OK);
  expect(await visitorsCss()).toBe('a{color:red;top:1px}\n');

  // An admin works through nginx, with the largest files that we take.
  const token = parseEnv(fs.readFileSync(`${volume}/env`, 'utf8')).TSCSSCOMPILER_ADMIN_TOKEN;
  const post = async (route, body, type = 'application/octet-stream') => {
    const headers = { authorization: `Bearer ${token}`, origin: `http://127.0.0.1:${nginxPort}`, 'content-type': type };
    const { status, text } = await ask(`/admin/scss/api/${route}`, { method: 'POST', headers, body });
    expect(status, text).toBeLessThan(300);
  };
  const logo = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'.padEnd(5 * MB);
  await post('uploads?name=logo.svg', logo);
  const design = { changes: { variables: { brand: 'blue' } }, base: { variables: { brand: null } } };
  await post('design?publish=true', JSON.stringify(design), 'application/json');
  expect(await visitorsCss()).toBe('a{color:blue;top:1px}\n');
  await run(backUp);
  await post('import?dryRun=true', fs.readFileSync(`${backups}/design.json`, 'utf8').padEnd(75 * MB));

  // An upgrade keeps the design, and its trial leaves the running site alone.
  await release('two', theme('top: 2px'));
  expect(await run(tryRelease, { RELEASE: 'two' })).toContain('css/main.css');
  expect(await visitorsCss()).toBe('a{color:blue;top:1px}\n');
  await run(select, { RELEASE: 'two' });
  expect(await stopApp()).toBe('');
  stopApp = startApp();
  expect(await run(health)).toBe(OK);
  expect(await visitorsCss()).toBe('a{color:blue;top:2px}\n');

  // The backup brings the design back onto an empty volume.
  expect(await stopApp()).toBe('');
  await run(`rm -r "${volume}"/*`);
  await run(prepare);
  await run(restore);
  startApp();
  expect(await run(health)).toBe(OK);
  expect(await visitorsCss()).toBe('a{color:blue;top:2px}\n');
}, 180_000);
