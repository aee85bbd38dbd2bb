// A restored build is held: it is served in place of what the sources compile to, until the sources or settings change.
// Any change can begin or end a hold, and the journal records that, so that an undo can bring the build back.
import type { Inputs } from '../compiler/load/index.ts';
import { formatBriefly } from '../shared/diagnostic.ts';
import { ThemeScssError } from '../shared/error.ts';
import { type Snapshot, targetOf } from '../site/config/snapshot.ts';
import type { Target } from '../site/config/target.ts';
import type { ThemeContext } from '../site/context.ts';
import { withBuildHooks } from '../site/publish/check.ts';
import { Publisher } from '../site/publish/publisher.ts';
import { recall } from '../site/publish/recall.ts';
import { Freshness, knownInputs } from '../site/status/freshness.ts';
import type { Commit, Edit, JournalItem, StoredBuild } from '../store/store.ts';

/** What a change wants one pair to serve. */
export interface Hold extends Pick<JournalItem, 'isImplied'> {
  readonly cssPath: string;
  /** Null gives the pair back to its sources. */
  readonly build: StoredBuild | null;
  /** The inputs of this build's earlier hold. An undo may bring back a removed pair, which has no inputs of its own. */
  readonly inputs?: Inputs | null | undefined;
}

/** What a change does to the restored builds. Pairs are named by the `cssPath` that they have after it. */
export interface HoldPlan {
  /** The build of each pair that is held after the change, newly or still. All other pairs get their sources. */
  readonly holds: ReadonlyMap<string, StoredBuild>;
  /** The pairs whose restored build gives way to the sources. */
  readonly endedHolds: readonly string[];
}

/** A restored build that is about to be published. `edit` is stored in the transaction that records the build. */
interface HeldBuild extends Hold {
  readonly build: StoredBuild;
  /** Whether the pair has compiled in the change's trial. */
  readonly isWorking: boolean;
  readonly edit?: Commit['edit'];
}

/** A build's name in the journal. */
function nameOfBuild({ version, hash }: StoredBuild): string {
  return `${version} ${hash}`;
}

/** Works out the holds after a change that asks for `wanted`, and the journal's items for those that differ. */
export async function planHolds(
  before: Snapshot,
  after: Snapshot,
  renames: Edit['renames'],
  wanted: readonly Hold[],
): Promise<HoldPlan & { readonly items: JournalItem[] }> {
  const holds = new Map<string, StoredBuild>();
  const endedHolds: string[] = [];
  const items: JournalItem[] = [];
  const renamed = ({ pair }: Target): string => renames?.get(pair.cssPath) ?? pair.cssPath;
  const held = before.targets.filter(({ output }) => output.held).map(renamed);
  for (const key of new Set([...wanted.map(({ cssPath }) => cssPath), ...held])) {
    const was = before.targets.find((target) => renamed(target) === key);
    const is = after.targets.find(({ pair }) => pair.cssPath === key);
    const current = was?.output.build ?? null;
    const heldFor = was ? await inputsOfHold(before, was) : null;
    const lasts = heldFor && is && (await new Freshness(after).matches(heldFor, is));
    const implied = { build: lasts ? current : null, isImplied: true };
    const { build, isImplied } = wanted.find(({ cssPath }) => cssPath === key) ?? implied;
    if (build) holds.set(key, build);
    else if (heldFor && is) endedHolds.push(key);
    // A request that is sent again finds its build in place.
    if (build?.hash === (heldFor ? current?.hash : undefined)) continue;
    const [from, to] = [current && nameOfBuild(current), build && nameOfBuild(build)];
    items.push({ subject: 'build', key, from, to, heldFor, isImplied });
  }
  return { holds, endedHolds, items };
}

/** The inputs that a pair's restored build is held for. Null if it has none, or if the next check will replace it. */
export async function inputsOfHold(snapshot: Snapshot, target: Target): Promise<Inputs | null> {
  const { held, inputs } = target.output;
  return held && inputs && (await new Freshness(snapshot).matches(inputs, target)) ? inputs : null;
}

/** Publishes a kept build, and holds it until the sources change from what they are now. It needs the store's lock. */
export async function placeHold(
  theme: Pick<ThemeContext, 'store' | 'compiles' | 'refresh'>,
  snapshot: Snapshot,
  { cssPath, build, isWorking, edit, inputs: earlier }: HeldBuild,
): Promise<void> {
  const target = targetOf(snapshot, cssPath);
  const publication = await recall(theme.store, build, cssPath);
  if (!publication) throw new ThemeScssError('UNKNOWN_BUILD', { id: String(build.id), path: cssPath });
  const inputs = await new Freshness(snapshot).retake(earlier ?? knownInputs(target.output), target);
  // What the last compile found was about other CSS. Its error stays only if the sources may still have it.
  const warnings = target.output.warnings.filter(({ code }) => code !== 'VALUE_INVALID');
  const state = { inputs, held: true, warnings, unapplied: [], ...(isWorking && { sourceError: null }) };
  const outcome = await withBuildHooks(theme, snapshot, (run) => {
    if (run.overwrittenSource(publication.files, [inputs])) throw new ThemeScssError('TARGET_IS_SOURCE');
    return run.writing(publication.files, () =>
      new Publisher(theme.store, snapshot, target).publish(publication, state, 'restore', [], edit),
    );
  });
  if (outcome === 'skipped') throw new ThemeScssError('RESTORE_OVERTAKEN', { path: cssPath });
  if (outcome === 'failed') {
    const { systemError } = targetOf(await theme.refresh(), cssPath).output;
    throw new ThemeScssError('RESTORE_FAILED', { cause: systemError ? formatBriefly(systemError) : '' });
  }
}
