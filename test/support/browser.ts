import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { type Browser, chromium, type LaunchOptions } from 'playwright-core';
import lockfile from 'proper-lockfile';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
// Inside node_modules, so that `npm ci` clears it together with the package that it came from.
const CACHE = join(ROOT, 'node_modules/.cache/theme-scss');

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** Starts the Chrome at CHROME_PATH, or an installed one, or else the Chromium that comes from npm. */
export async function launchBrowser(): Promise<Browser> {
  const executablePath = process.env.CHROME_PATH || findInstalled();
  const options = executablePath ? { executablePath } : await bundledOptions();
  return chromium.launch({ ...options, args: ['--disable-gpu', '--disable-quic', '--font-render-hinting=none'] });
}

function findInstalled(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, ...APPLICATIONS].find((path) => existsSync(path));
}

async function bundledOptions(): Promise<LaunchOptions> {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('No Chrome or Chromium was found. Install one, or set CHROME_PATH.');
  }
  const home = join(CACHE, 'chromium');
  await mkdir(CACHE, { recursive: true });
  // Test files start together, and none may run a browser that another is still unpacking.
  const release = await lockfile.lock(CACHE, { retries: { retries: 600, factor: 1, minTimeout: 150 } });
  try {
    if (!existsSync(home)) await unpack(home);
  } finally {
    await release();
  }
  const libraries = [join(home, 'al2023/lib'), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return {
    executablePath: join(home, 'chromium'),
    env: { ...process.env, LD_LIBRARY_PATH: libraries, FONTCONFIG_FILE: join(home, 'fonts.conf') },
  };
}

async function unpack(home: string): Promise<void> {
  const staging = `${home}.partial`;
  await rm(staging, { recursive: true, force: true });
  await mkdir(staging);
  // The package unpacks into TMPDIR, and adds NSS, which a bare Linux lacks, only when it sees this Lambda variable.
  const env = { ...process.env, TMPDIR: staging, AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs20.x' };
  const script = "import('@sparticuz/chromium').then((module) => module.default.executablePath())";
  await promisify(execFile)(process.execPath, ['--eval', script], { cwd: ROOT, env });
  await writeFile(join(staging, 'fonts.conf'), FONT_CONFIG);
  await rename(staging, home);
}

// The package's own configuration looks only in Lambda's folders, and without a font no text is drawn.
const FONT_CONFIG = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  <alias><family>sans</family><prefer><family>Open Sans</family></prefer></alias>
  <alias><family>sans-serif</family><prefer><family>Open Sans</family></prefer></alias>
  <alias><family>system-ui</family><prefer><family>Open Sans</family></prefer></alias>
  <alias><family>serif</family><prefer><family>DejaVu Serif</family></prefer></alias>
  <alias><family>monospace</family><prefer><family>DejaVu Sans Mono</family></prefer></alias>
</fontconfig>
`;
