// Runs before `npm test`. On Debian it installs the missing programs that the tests start. Elsewhere it names them.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { findProgram, notFound, PROGRAMS } from './support/installed.js';

const missing = Object.keys(PROGRAMS).filter(problemWith);
if (missing.length > 0 && isDebian()) install(missing);

const problems = missing.filter((name) => !PROGRAMS[name].isOptional).flatMap((name) => problemWith(name) ?? []);
if (problems.length > 0) {
  console.error(['The tests cannot start.', ...problems].join('\n  '));
  console.error('`npm ci && npm run test:quick` runs the tests that need none of these.');
  process.exitCode = 1;
}

/** Why the tests cannot use a program, with the cure. Undefined if they can. */
function problemWith(name) {
  const [path, { newerThan }] = [findProgram(name), PROGRAMS[name]];
  if (!path) return notFound(name);
  const version = newerThan && Number(/\d+/.exec(spawnSync(path, ['--version']).stdout)?.[0]);
  if (version <= newerThan) return `${name} ${version} is too old. Update it; Debian has it in its security updates.`;
}

function isDebian() {
  return existsSync('/etc/os-release') && /^ID="?debian"?$/m.test(readFileSync('/etc/os-release', 'utf8'));
}

function install(names) {
  const packages = [...new Set(names.flatMap((name) => PROGRAMS[name].debian))];
  console.log(`Installing what the tests need: ${packages.join(' ')}`);
  const installed = aptGet('update') && aptGet('install', '-y', '--no-install-recommends', ...packages);
  if (!installed) console.error(`That failed. As root, run: apt-get update && apt-get install ${packages.join(' ')}`);
}

function aptGet(...args) {
  const sudo = process.getuid() === 0 ? [] : ['sudo'];
  const [command, ...rest] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
  return spawnSync(command, rest, { stdio: 'inherit' }).status === 0;
}
