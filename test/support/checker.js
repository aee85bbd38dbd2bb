// A process that checks a theme: node checker.js '{"options": {…}, "halt": {"at": 3, "signal": "SIGKILL"}}'.
// With `halt`, it sends itself the signal at a step of publishing, named by its number or its name.
// With `halt.among`, only the steps whose names match that pattern count.
// Before the check it stores `settings`, or restores the build `buildId` with its values.
import fs from 'node:fs/promises';
import Sqlite from 'better-sqlite3';
import { createThemeScss } from '../../dist/index.js';

const { options, halt, settings, buildId } = JSON.parse(process.argv[2]);
const theme = await createThemeScss({ ...options, functions: { 'wait()': () => step('compiling') ?? 1 } });
let steps = 0;

function step(name) {
  if (!new RegExp(halt?.among).test(name)) return;
  if (halt?.at !== ++steps && halt?.at !== name) return;
  halt.at = undefined;
  console.error(`halting: ${name}`);
  process.kill(process.pid, halt.signal);
}

for (const name of ['open', 'rename']) {
  const original = fs[name];
  fs[name] = async (...args) => {
    step(`before ${name}`);
    const result = await original(...args);
    step(`after ${name}`);
    return result;
  };
}

const statement = Object.getPrototypeOf(new Sqlite(':memory:').prepare('SELECT 1'));
const { run } = statement;
statement.run = function (...args) {
  if (/^(BEGIN IMMEDIATE|UPDATE|INSERT INTO activity)/.test(this.source)) step(this.source);
  return run.apply(this, args);
};

if (settings) await theme.updateSettings(settings);
if (buildId) await theme.restore('css/main.css', buildId, { settings: true });
const [result] = await theme.compile();
console.log(JSON.stringify({ ...result, url: theme.styleUrl(result.cssPath) }));
await theme.close();
