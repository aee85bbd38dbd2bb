// Gives anchors their footprints. A footprint is read from two builds that exist already, so most saves cost no further compile.
import { isDeepStrictEqual } from 'node:util';
import { filterValues, mapValues, own } from '../../shared/keyed.ts';
import { filterPaced } from '../../shared/pace.ts';
import { parseReference } from '../../shared/references.ts';
import { partsOfId } from '../../shared/token-id.ts';
import type { Footprint } from '../../shared/types/anchors.ts';
import type { Design } from '../../shared/types/design.ts';
import type { Snapshot } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import type { ThemeContext } from '../../site/context.ts';
import type { Configuration, Edit, StoredBuild } from '../../store/store.ts';
import { designOfPair } from '../builds.ts';
import { differences, isSamePlace } from '../changes.ts';
import { entriesOver, lookVariants } from '../looks/variants.ts';
import { changedKeys, type Declarations, declarationsOf } from '../overrides/declarations.ts';
import { footprintIn, footprintOf, holds, tiesTo } from '../overrides/footprint.ts';
import { naturalId } from '../overrides/ids.ts';
import type { DesignValues } from '../overrides/placement.ts';
import { readsOf } from '../overrides/reads.ts';
import { sourcesOf } from '../sources.ts';
import { extrasOf } from '../stored.ts';
import { designIn, withDesign } from '../transform.ts';

type Theme = Pick<ThemeContext, 'store' | 'compiles'>;

/** A new footprint, and whose it is. `look` is undefined for the site's own design. */
interface Taken {
  readonly look: string | undefined;
  readonly id: string;
  readonly target: Target;
  readonly footprint: Footprint;
}

/** Brings the footprints of the site and its looks up to date with their builds. Returns whether any has changed. */
export async function takeFootprints(theme: Theme, snapshot: Snapshot): Promise<boolean> {
  const taken: Taken[] = [];
  const take = async (look: string | undefined, targets: readonly Target[], ids: readonly string[]): Promise<void> => {
    const entries = new Set<string>();
    for (const target of targets.filter(({ pair }) => !pair.direction)) {
      if (entries.has(target.pair.scssPath)) continue;
      entries.add(target.pair.scssPath);
      const due = dueIn(target, ids);
      const ties = due.filter((id) => parseReference(designIn(target.config).overrides[id] as string));
      const others = due.filter((id) => !ties.includes(id));
      const found = new Map([
        ...(await footprintsIn(theme, target, others)),
        ...(await footprintsOfTies(snapshot, target, ties)),
      ]);
      for (const id of ids) {
        const stored = footprintIn(valuesOf(target), id, target.pair.scssPath);
        const footprint = found.get(id) ?? stored;
        const current = footprint && withHeirs(target, id, footprint);
        if (current && current !== stored) taken.push({ look, id, target, footprint: current });
      }
    }
  };
  await take(undefined, snapshot.targets, Object.keys(snapshot.design.overrides));
  for (const { name, look, targets } of lookVariants(snapshot).values()) {
    const ids = entriesOver(snapshot.design, look).map(({ key }) => key);
    await take(name, targets, ids);
  }
  if (taken.length > 0) await theme.store.configure((stored) => editFor(stored, taken));
  return taken.length > 0;
}

/** `footprint`, with the places that the target's build has followed it to. That spares later compiles the search. */
function withHeirs({ output, config }: Target, id: string, footprint: Footprint): Footprint {
  // The build may be older than the override, which an import or an undo can bring with its footprint.
  if (own(output.build?.design?.overrides, id) !== own(designIn(config).overrides, id)) return footprint;
  const ties = tiesTo(designIn(config).overrides, id);
  const moved = output.followed.filter((one) => one === id || ties.includes(one));
  const heirs = Object.fromEntries(moved.map((one) => [one, output.places[one] as string]));
  return isDeepStrictEqual(heirs, footprint.heirs ?? {}) ? footprint : { ...footprint, heirs };
}

function valuesOf({ config }: Target): DesignValues {
  return { ...designIn(config), variables: config.variables };
}

/** Those of `ids` that lack a footprint in the build of `target`. A literal needs none, since it is found by its text. */
function dueIn(target: Target, ids: readonly string[]): string[] {
  const { pair, output } = target;
  const design = valuesOf(target);
  if (output.sourceError) return [];
  return ids.filter((id) => {
    const value = own(design.overrides, id);
    if (!value || !own(design.anchors, id) || partsOfId(id).isLiteral) return false;
    const isBuilt = own(output.places, id) && own(output.build?.design?.overrides, id) === value;
    return isBuilt && footprintIn(design, id, pair.scssPath)?.value !== value;
  });
}

/** The footprints of variables that follow a token. A theme can have a thousand, so they are read from the sources. */
async function footprintsOfTies(
  snapshot: Snapshot,
  { config, output }: Target,
  due: readonly string[],
): Promise<[string, Footprint][]> {
  if (due.length === 0 || !output.inputs) return [];
  const sources = await sourcesOf(snapshot, [output.inputs]);
  return due.map((id) => {
    const reads = readsOf(partsOfId(output.places[id] as string).name, sources);
    return [id, { value: designIn(config).overrides[id] as string, count: 0, sample: {}, reads }];
  });
}

/** The footprints of the overrides `due`, which have values of their own. */
async function footprintsIn(theme: Theme, target: Target, due: readonly string[]): Promise<Map<string, Footprint>> {
  const { config, output } = target;
  const design = valuesOf(target);
  const found = new Map<string, Footprint>();
  const sheet = due.length > 0 && (await sheetOf(theme, output.build));
  if (!sheet) return found;

  /** The declarations without some overrides. Undefined if the sources have changed since the build. */
  const sheetWithout = async (omitted: readonly string[]): Promise<Declarations | undefined> => {
    const overrides = filterValues(design.overrides, (_, id) => !omitted.includes(id));
    const without = await theme.compiles.sketch({ ...target, config: withDesign(config, { overrides }) });
    if (!without.inputs || !agree(without, output)) return undefined;
    // A theme may not compile without an override. Its footprint is empty then, so that this is not tried again.
    return without.sheet ? declarationsOf(without.sheet.css) : sheet;
  };
  // The places that follow an override have its value wherever it lands, so their declarations prove nothing about it.
  const ties = due.flatMap((id) => tiesTo(design.overrides, id)).filter((tie) => own(output.places, tie));
  const untied = ties.length > 0 ? await sheetWithout(ties) : sheet;
  if (!untied) return found;
  const tied = new Set(await changedKeys(untied, sheet));

  /** Attributes what differs from `other` to `causes`. Of several, each gets the declarations that have its own value. */
  const compare = async (other: Declarations, causes: readonly string[]): Promise<void> => {
    const changed = (await changedKeys(other, sheet)).filter((key) => !tied.has(key));
    const isOf = (id: string, key: string): boolean => holds(sheet, key, own(design.overrides, id) ?? id);
    for (const id of due.filter((one) => causes.includes(one) && !found.has(one))) {
      const hasEqual = causes.some((one) => one !== id && own(design.overrides, one) === design.overrides[id]);
      const keys = causes.length === 1 ? changed : await filterPaced(changed, (key) => !hasEqual && isOf(id, key));
      if (keys.length > 0 || causes.length === 1) found.set(id, await footprintOf(design, id, keys, sheet));
    }
  };
  const earlier = buildBefore(target);
  const before = await sheetOf(theme, earlier);
  if (before && earlier?.design) {
    const causes = differences(earlier.design, designOfPair(target)).map(({ key }) => key);
    await compare(before, causes);
  }
  // Where no earlier build helps, compile without the overrides: first without all that are left, and then without each.
  const left = due.filter((id) => !found.has(id));
  for (const causes of [left, ...left.map((id) => [id])]) {
    if (causes.every((id) => found.has(id))) continue;
    const other = await sheetWithout(causes);
    if (!other) break;
    await compare(other, causes);
  }
  return found;
}

/** A build from the same sources as the target's, with other values: a look's base, or the site's build before a save. */
function buildBefore({ base, output }: Target): StoredBuild | null | undefined {
  if (base) return agree(base.output, output) ? base.output.build : undefined;
  const [last, earlier] = output.history;
  const isSave = last?.id === output.build?.id && last?.changes.every(({ kind }) => /value|custom/.test(kind));
  return isSave ? earlier : undefined;
}

/** Whether two compiles have seen the same in each file that both have read. */
function agree(a: Pick<Target['output'], 'inputs'>, b: Pick<Target['output'], 'inputs'>): boolean {
  const answers = new Map(a.inputs?.facts);
  return (
    b.inputs?.facts.every(([question, answer]) => !answers.has(question) || answers.get(question) === answer) ?? false
  );
}

async function sheetOf({ store }: Theme, build: StoredBuild | null | undefined): Promise<Declarations | undefined> {
  const content = build?.files[0] && (await store.content(build.files[0].hash));
  return content ? declarationsOf(content.toString()) : undefined;
}

/** Puts the footprints into the anchors, unless someone has given an id to another place meanwhile. */
function editFor(stored: Configuration, taken: readonly Taken[]): Edit {
  const complete = (anchors: Design['anchors'], owner: string | undefined): Design['anchors'] => {
    const all = { ...anchors };
    for (const { id, target, footprint } of taken.filter(({ look }) => look === owner)) {
      const key = Object.hasOwn(all, id) ? id : naturalId(id);
      const [anchor, built] = [own(all, key), own(designIn(target.config).anchors, id)];
      if (anchor && built && isSamePlace(anchor, built))
        all[key] = { ...anchor, footprints: { ...anchor.footprints, [target.pair.scssPath]: footprint } };
    }
    return all;
  };
  const { anchors, looks } = extrasOf(stored);
  const completed = mapValues(looks, (look, name) => ({ ...look, anchors: complete(look.anchors, name) }));
  return { settings: { anchors: complete(anchors, undefined), looks: completed } };
}
