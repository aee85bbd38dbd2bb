import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type DependencyTracker, readAllowed, syntaxOf } from '../../compiler/load/index.ts';
import {
  type Load,
  loadsIn,
  MaskedText,
  Query,
  readsFile,
  type SourceText,
  statementsOf,
} from '../../compiler/syntax/index.ts';
import { decode } from '../../files/decode.ts';

/** A variable, mixin or function. */
export interface Member {
  /** As it must be written: `$gap`, `grid.$gap`, `grid.column`. */
  readonly name: string;
  readonly kind: 'variable' | 'mixin' | 'function';
  /** The parameters of a mixin or function, or the name of the file that declares a variable. */
  readonly detail: string;
}

/** What one file says at its top level. */
interface TopLevel {
  readonly loads: readonly Load[];
  readonly members: readonly Member[];
}

const NAME = String.raw`[\w\-\u0080-\uffff]+`;
const VARIABLE = new RegExp(String.raw`^(\$${NAME})\s*:`);
const CALLABLE = new RegExp(String.raw`^(@mixin\s|@function\s|=)\s*(${NAME})\s*(\(.*)?`, 's');

const topLevel = new Query(import.meta.url, findTopLevel);

/** What `file` loads and declares. It yields to the event loop first, since a library has hundreds of files. */
export async function outlineOf(tracker: DependencyTracker, file: string): Promise<TopLevel> {
  await setImmediate();
  try {
    const { text } = decode(readAllowed(tracker, file));
    const { loads, members } = topLevel.of(text, syntaxOf(file));
    const detail = path.basename(file);
    return { loads, members: members.map((member) => (member.kind === 'variable' ? { ...member, detail } : member)) };
  } catch {
    // A file that is gone or broken offers nothing, and the pair's own error says why.
    return { loads: [], members: [] };
  }
}

export function findTopLevel({ text: source, syntax }: SourceText): TopLevel {
  const texts: string[] = [];
  let end = 0;
  for (const { offset, text } of statementsOf(source, syntax)) {
    // This statement lies inside a condition, so what it declares is local.
    if (offset < end) continue;
    end = offset + text.length;
    texts.push(new MaskedText(text).withoutComments());
  }
  const rules = texts.filter((text) => /^@(use|forward|import)/.test(text)).join(';');
  return {
    loads: loadsIn(rules, 'scss').filter(readsFile),
    members: texts.flatMap((text) => memberOf(text) ?? []),
  };
}

function memberOf(statement: string): Member | undefined {
  const variable = VARIABLE.exec(statement)?.[1];
  if (variable) return { name: variable, kind: 'variable', detail: '' };
  const [, keyword = '', name, rest = ''] = CALLABLE.exec(statement) ?? [];
  if (!name) return undefined;
  return { name, kind: keyword.startsWith('@function') ? 'function' : 'mixin', detail: parametersIn(rest) };
}

/** The parameter list that `text` starts with, on one line. */
function parametersIn(text: string): string {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"]*"|'[^']*'|[()]/g)) {
    if (token === '(') depth++;
    if (token === ')' && --depth === 0)
      return text
        .slice(0, index + 1)
        .replace(/\s+/g, ' ')
        .replace('( ', '(')
        .replace(/,? \)$/, ')');
  }
  return '';
}
