// The PostCSS process. It runs one task and ends, so no cache of Node or of a plugin outlives an edit.

import path from 'node:path';
import { format, stripVTControlCharacters } from 'node:util';
import { Worker } from 'node:worker_threads';
import postcss, { type CssSyntaxError, type Message, type Root } from 'postcss';
import loadConfig from 'postcss-load-config';
import { print } from '../workers/mappings.ts';
import { noteModules, observeFiles } from './observe.ts';
import type { Failure, Report, Success, Task, Use } from './process.ts';

/** Ends this process once the host is gone. It has its own thread, since a plugin may be in an endless loop. */
const WATCHDOG = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 1000)`;

const noted = new Set<string>();

function send(report: Report): void {
  process.send?.(report);
}

function note(use: Use): void {
  const key = JSON.stringify(use);
  if (!noted.has(key)) send(use);
  noted.add(key);
}

async function run({ css, map, configFile, from, target, compress: compresses }: Task): Promise<Success | Failure> {
  const printed: string[] = [];
  // Tailwind and PurgeCSS print their most useful warning, that they found no templates, instead of reporting it.
  console.warn = (...parts) => void printed.push(stripVTControlCharacters(format(...parts)).replace(/^\s*warn - /, ''));
  const output = path.join(path.sep, target);
  observeFiles(note, (file) => file.endsWith(output) || file.endsWith(`${output}.map`));

  let plugins: loadConfig.ResultPlugin[];
  try {
    // Configs that are functions are written for the context that postcss-cli gives them.
    const file = { dirname: path.dirname(from), basename: path.basename(from), extname: path.extname(from) };
    const context = { file, options: {} } as loadConfig.ConfigContext;
    const folder = path.dirname(configFile);
    ({ plugins } = await loadConfig(context, folder, { searchPlaces: [path.basename(configFile)], stopDir: folder }));
  } catch (error) {
    return { ...failureOf(error), kind: 'unloadable' };
  }
  noteModules(note);

  const { root, messages } = await postcss(plugins).process(css, { from, to: from, map: false });
  noteModules(note);
  for (const message of messages) noteDependency(message);
  if (compresses) compress(root);
  const result = print(root, map, from);
  const warnings = messages
    .filter(({ type }) => type === 'warning')
    .map(({ plugin, text }) => withPlugin(plugin, text));
  warnings.push(printed.join(' ').trim());
  return { kind: 'done', css: result.css.trimEnd(), map: result.map, warnings: warnings.filter(Boolean) };
}

/** Takes the white space and the plain comments out of what plugins have added to compressed CSS. */
function compress(root: Root): void {
  root.raws = { after: '', semicolon: false };
  root.walk((node) => {
    if (node.type === 'comment' && !node.text.startsWith('!')) return void node.remove();
    // Older browsers need the blank in an empty custom property.
    const colon = node.type === 'decl' && node.value === '' ? ': ' : ':';
    Object.assign(node.raws, { before: '', between: node.type === 'decl' ? colon : '', after: '', semicolon: false });
    if (node.type === 'rule') node.selector = node.selectors.join(',');
  });
}

function noteDependency({ type, file, dir, glob }: Message): void {
  if (type === 'dependency' && file) note({ kind: 'reported', path: path.resolve(file) });
  if (type === 'dir-dependency' && dir) note({ kind: 'glob', path: path.resolve(dir), glob: glob ?? '**/*' });
}

function failureOf(error: unknown): Failure {
  const { reason, message, plugin, source, line = 0, column = 0, endColumn }: Partial<CssSyntaxError> = Object(error);
  // Node and postcss-load-config follow the cause with lists of the server's files.
  const cause = String(reason ?? message ?? error).split(/\n+(?:Require stack:|\(@)/)[0] as string;
  const rest = source?.split('\n')[line - 1]?.slice(column - 1, endColumn);
  return { kind: 'failed', cause: withPlugin(plugin, cause), excerpt: rest?.split(/[;{}]/)[0]?.trim() };
}

function withPlugin(plugin: string | undefined, text: string): string {
  return plugin ? `${plugin}: ${text}` : text;
}

new Worker(WATCHDOG, { eval: true }).unref();
process.on('uncaughtException', (error) => send(failureOf(error)));
// The listener stays, and so keeps the process alive while a plugin waits. The host ends it.
process.on('message', (task: Task) => void run(task).catch(failureOf).then(send));
