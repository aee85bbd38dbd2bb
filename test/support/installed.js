// The programs that the tests start, and where to find them. It is plain JavaScript, to run before `npm ci`.
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const FONTS = ['fonts-open-sans', 'fonts-dejavu-core'];

/** Debian keeps the server's programs off PATH, in one folder for each version. */
const POSTGRES = '/usr/lib/postgresql';

/** Each program is looked for at its `variable`, as one of its `commands` on PATH, and then `elsewhere`. */
export const PROGRAMS = {
  Chromium: {
    variable: 'CHROME_PATH',
    // The headless shell comes first, since it opens a page in half the time.
    commands: ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    elsewhere: [
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      '/Applications/Chromium.app/Contents/MacOS/Chromium',
      'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
    ],
    debian: ['chromium-headless-shell', ...FONTS],
    cure: 'Install Chrome or Chromium (macOS: brew install --cask google-chrome), or set CHROME_PATH.',
  },
  Firefox: {
    variable: 'FIREFOX_PATH',
    commands: ['firefox-esr', 'firefox'],
    elsewhere: ['/Applications/Firefox.app/Contents/MacOS/firefox', 'C:\\Program Files\\Mozilla Firefox\\firefox.exe'],
    // Playwright sends WebDriver BiDi commands that this version does not know yet.
    newerThan: 140,
    debian: ['firefox-esr', ...FONTS],
    cure: 'Install it (macOS: brew install --cask firefox), or set FIREFOX_PATH.',
  },
  PostgreSQL: {
    commands: ['initdb'],
    // A getter, because the program is looked for again after it has been installed.
    get elsewhere() {
      const versions = existsSync(POSTGRES) ? readdirSync(POSTGRES).sort((a, b) => Number(b) - Number(a)) : [];
      return versions.map((version) => join(POSTGRES, version, 'bin/initdb'));
    },
    debian: ['postgresql'],
    cure: 'Install the server (macOS: brew install postgresql), and put the folder with its initdb on PATH.',
  },
  nginx: {
    commands: ['nginx'],
    elsewhere: ['/usr/sbin/nginx'],
    debian: ['nginx'],
    cure: 'Install the package nginx (macOS: brew install nginx).',
  },
  curl: packaged('curl'),
  git: packaged('git'),
  openssl: packaged('openssl'),
  // npm compiles better-sqlite3 with these three wherever it cannot download a ready binary.
  'g++': { ...packaged('g++'), isOptional: true },
  make: { ...packaged('make'), isOptional: true },
  python3: { ...packaged('python3'), isOptional: true },
};

/** A program that comes in a package of its own name. */
function packaged(name) {
  return { commands: [name], elsewhere: [], debian: [name], cure: `Install the package ${name}.` };
}

/** The path of one of the `PROGRAMS`, if it is installed. */
export function findProgram(name) {
  const { variable, commands, elsewhere } = PROGRAMS[name];
  if (variable && process.env[variable]) return process.env[variable];
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, ...elsewhere].find((path) => existsSync(path));
}

/** Says that a program is missing, and how to get it. */
export function notFound(name) {
  return `${name} was not found. ${PROGRAMS[name].cure}`;
}

/** The path of one of the `PROGRAMS`. It throws if that is not installed. */
export function programPath(name) {
  const path = findProgram(name);
  if (!path) throw new Error(notFound(name));
  return path;
}
