// The variables, mixins and functions that custom SCSS can use. We read them from the text and run no Sass, so that
// completion also works while a pair does not compile.

import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { DependencyTracker, readAllowed, syntaxOf } from '../../compiler/load/index.ts';
import {
  canonicalName,
  type Load,
  loadsIn,
  MaskedText,
  namespaceOf,
  Query,
  readsFile,
  type SourceText,
  statementsOf,
} from '../../compiler/syntax/index.ts';
import { decode } from '../../files/decode.ts';
import { uniqueBy } from '../../shared/grouping.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { resolveLoad } from '../../site/inventory/sass-files.ts';

/** A variable, mixin or function. */
export interface Member {
  /** As it must be written: `$gap`, `grid.$gap`, `grid.column`. */
  readonly name: string;
  readonly kind: 'variable' | 'mixin' | 'function';
  /** The parameters of a mixin or function, or the name of the file that declares a variable. */
  readonly detail: string;
}

/** What one file loads and declares at its top level. */
interface TopLevel {
  readonly loads: readonly Load[];
  readonly members: readonly Member[];
}

interface Module {
  readonly loads: readonly Load[];
  /** The members in its global scope: its own, and those that `@import` brings. */
  readonly globals: readonly Member[];
  readonly forwarded: readonly Member[];
}

const PRIVATE = /^\$?[-_]/;
const NAME = String.raw`[\w\-\u0080-\uffff]+`;
const VARIABLE = new RegExp(String.raw`^(\$${NAME})\s*:`);
const CALLABLE = new RegExp(String.raw`^(@mixin\s|@function\s|=)\s*(${NAME})\s*(\(.*)?`, 's');

const topLevel = new Query(import.meta.url, findTopLevel);

/** The members that are in scope after the last line of a pair's entry. Files that cannot be read add none. */
export async function findMembers(snapshot: Snapshot, { pair }: Target): Promise<Member[]> {
  const tracker = new DependencyTracker(snapshot.config);
  const places = tracker.roots.overlay(tracker.roots.absolute(pair.scssPath));
  const entry = places.find((place) => tracker.allows(place) && tracker.hash(place) !== null);
  if (!entry) return [];
  const modules = new Modules(tracker);
  const { loads, globals } = await modules.at(entry);
  let members = globals;
  for (const load of loads.filter(({ rule }) => rule === 'use')) {
    const namespace = namespaceOf(load);
    const qualifier = namespace === '*' ? '' : `${namespace}.`;
    const offered = await modules.offeredBy(load, entry);
    members = members.concat(offered.map((member) => ({ ...member, name: qualifier + member.name })));
  }
  return distinct(members);
}

/** Follows the loads of a theme's files, and visits each file once. */
class Modules {
  readonly #tracker: DependencyTracker;
  readonly #known = new Map<string, Module>();

  constructor(tracker: DependencyTracker) {
    this.#tracker = tracker;
  }

  async at(file: string): Promise<Module> {
    const known = this.#known.get(file);
    if (known) return known;
    // A loop of loads ends at this empty module.
    this.#known.set(file, { loads: [], globals: [], forwarded: [] });
    const { loads, members } = await this.#read(file);
    const imported: Member[][] = [];
    const forwarded: Member[][] = [];
    for (const load of loads) {
      if (load.rule === 'import') imported.push(await this.offeredBy(load, file));
      if (load.rule === 'forward') forwarded.push(asForwarded(await this.offeredBy(load, file), load));
    }
    const module = {
      loads,
      globals: distinct([...members, ...imported.flat()]),
      forwarded: distinct(forwarded.flat()),
    };
    this.#known.set(file, module);
    return module;
  }

  /** The members that `load` gives the file `from`. Only `@import` gives it the private ones. */
  async offeredBy(load: Load, from: string): Promise<Member[]> {
    const modules: Module[] = [];
    for (const file of resolveLoad(this.#tracker, load, from)) modules.push(await this.at(file));
    const members = modules.flatMap(({ globals, forwarded }) => [...globals, ...forwarded]);
    return load.rule === 'import' ? members : members.filter(({ name }) => !PRIVATE.test(name));
  }

  /** It yields to the event loop first, since a library has hundreds of files. */
  async #read(file: string): Promise<TopLevel> {
    await setImmediate();
    try {
      const { loads, members } = topLevel.of(decode(readAllowed(this.#tracker, file)).text, syntaxOf(file));
      const detail = path.basename(file);
      return { loads, members: members.map((member) => (member.kind === 'variable' ? { ...member, detail } : member)) };
    } catch {
      // A file that is gone or broken offers nothing, and the pair's own error says why.
      return { loads: [], members: [] };
    }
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
  const close = new MaskedText(text).find(')', 1);
  const list = close < text.length ? text.slice(0, close + 1) : '';
  return list
    .replace(/\s+/g, ' ')
    .replace('( ', '(')
    .replace(/,? \)$/, ')');
}

/** Applies a `@forward` rule's prefix, and then its `show` or `hide`, which lists the names with the prefix. */
function asForwarded(members: readonly Member[], { as = '*', filter }: Load): Member[] {
  const listed = new Set(filter?.names.map(keyOf));
  return members
    .map((member) => ({ ...member, name: member.name.replace(/^\$?/, (sign) => sign + as.slice(0, -1)) }))
    .filter(({ name }) => !filter || listed.has(keyOf(name)) === filter.show);
}

/** Two spellings of one member have the same key. It keeps the `$`, which tells a variable from a mixin. */
function keyOf(name: string): string {
  return (name.startsWith('$') ? '$' : '') + canonicalName(name);
}

function distinct(members: readonly Member[]): Member[] {
  return uniqueBy(members, ({ kind, name }) => `${kind} ${keyOf(name)}`);
}
