// The variables, mixins and functions that custom SCSS can use. We read them from the text and run no Sass, so that
// completion also works while a pair does not compile.

import { DependencyTracker } from '../../compiler/load/index.ts';
import { canonicalName, type Load, namespaceOf } from '../../compiler/syntax/index.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import { resolveLoad } from '../../site/inventory/sass-files.ts';
import { type Member, outlineOf } from './outline.ts';

interface Module {
  /** The members in its global scope: its own, and those that `@import` brings. */
  readonly globals: readonly Member[];
  readonly forwarded: readonly Member[];
}

const PRIVATE = /^\$?[-_]/;

/** The members that are in scope after the last line of a pair's entry. Files that cannot be read add none. */
export async function findMembers(snapshot: Snapshot, { pair }: Target): Promise<Member[]> {
  const tracker = new DependencyTracker(snapshot.config);
  const places = tracker.roots.overlay(tracker.roots.absolute(pair.scssPath));
  const entry = places.find((place) => tracker.allows(place) && tracker.hash(place) !== null);
  if (!entry) return [];
  const modules = new Modules(tracker);
  let members = (await modules.at(entry)).globals;
  for (const load of (await outlineOf(tracker, entry)).loads.filter(({ rule }) => rule === 'use')) {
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
    this.#known.set(file, { globals: [], forwarded: [] });
    const { loads, members } = await outlineOf(this.#tracker, file);
    const imported: Member[][] = [];
    const forwarded: Member[][] = [];
    for (const load of loads) {
      if (load.rule === 'import') imported.push(await this.offeredBy(load, file));
      if (load.rule === 'forward') forwarded.push(asForwarded(await this.offeredBy(load, file), load));
    }
    const module = { globals: distinct([...members, ...imported.flat()]), forwarded: distinct(forwarded.flat()) };
    this.#known.set(file, module);
    return module;
  }

  /** The members that `load` gives the file `from`. Only `@import` gives it the private ones. */
  async offeredBy(load: Load, from: string): Promise<Member[]> {
    const isImport = load.rule === 'import';
    const modules: Module[] = [];
    for (const file of resolveLoad(this.#tracker, load, from)) {
      modules.push(await this.at(file));
    }
    const members = modules.flatMap(({ globals, forwarded }) => [...globals, ...forwarded]);
    return isImport ? members : members.filter(({ name }) => !PRIVATE.test(name));
  }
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
  const byKey = new Map<string, Member>();
  for (const member of members) {
    const key = `${member.kind} ${keyOf(member.name)}`;
    if (!byKey.has(key)) byKey.set(key, member);
  }
  return [...byKey.values()];
}
