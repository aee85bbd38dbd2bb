import fs from 'node:fs';
import { Roots } from '../../compiler/config/index.ts';
import { digestOf, hashesRead, type Inputs } from '../../compiler/load/index.ts';
import { hashOf } from '../../shared/hash.ts';
import { ancestors } from '../../shared/paths.ts';
import { remember } from '../../shared/remember.ts';
import type { Peers } from '../../store/sql/database.ts';
import type { Store } from '../../store/store.ts';
import { type Snapshot, variantsIn } from '../config/snapshot.ts';
import { type Assessment, type FreshnessReport, isDamaged, lastInputs } from '../status/freshness.ts';

/** How long we wait for a deploy after we saw its build published, even if the publishing process has ended since. */
const DEPLOY_MS = 10 * 60_000;
/** How long the published sources may have no server, as in a restart, before they count as rolled back. */
const RESTART_MS = 15_000;

/**
 * Where this server is in the deploy of a published build's inputs. New inputs start again at `differs`.
 * - `differs`: it has not had these inputs and is not waiting for them, so it compiles its own sources.
 * - `waiting`: it is behind, and holds the published build. It returns to `differs` when the wait ends.
 * - `deployed`: it has had these inputs, so any later difference is a change made here. This phase is final.
 */
type DeployPhase = 'differs' | 'waiting' | 'deployed';

/** What this server knows about the inputs of one target's published build. Compile errors are not part of it. */
interface DeployState {
  readonly digest: string;
  /** When this server first saw these inputs. */
  readonly since: number;
  readonly published: 'before-start' | 'while-running';
  phase: DeployPhase;
  /** The pair's source, and the hashes of its settings and of the variants', at the last review. */
  configuration: string;
  /** The last recorded inputs that this server has had. */
  own: Inputs | undefined;
  waitUntil: number;
}

const digests = new WeakMap<Inputs, string>();
const variantHashes = new WeakMap<Snapshot, string>();

/**
 * Distinguishes a server that a deploy has not reached yet from one that was rolled back. Both have older sources.
 * The first has had them all along, and another server advertises the new ones, so it waits and does not compile.
 * A server advertises that it has the published sources by holding a shared advisory lock in PostgreSQL.
 */
export class Rollout {
  readonly #store: Store;
  readonly #peers: Peers;
  readonly #onCompileNeeded: () => void;
  #states = new Map<string, DeployState>();

  /** `onCompileNeeded` is called when it is up to this server to compile a pair, though none of its files has changed. */
  constructor(store: Store, peers: Peers, onCompileNeeded: () => void) {
    this.#store = store;
    this.#peers = peers;
    this.#onCompileNeeded = onCompileNeeded;
  }

  /** Marks the pairs for which this server is behind as held. `compiled` lists the targets that it has just compiled. */
  async review(report: FreshnessReport, compiled: readonly string[]): Promise<FreshnessReport> {
    const key = keyOf(report.snapshot);
    let advertised: Promise<boolean> | undefined;
    const isAdvertised = (): Promise<boolean> => (advertised ??= this.#peers.isAdvertised(key));
    const inStep = await Promise.all(report.assessments.map((assessment) => isInStep(report, assessment)));
    const pairs = report.assessments.map((assessment, at) => {
      const { pair, output } = assessment.target;
      const state = this.#stateOf(report, assessment);
      const justCompiled = compiled.includes(pair.cssPath);
      if (inStep[at] || justCompiled) {
        state.phase = 'deployed';
        const lacksFailedSources = assessment.work === 'compile' && !justCompiled;
        state.own = (lacksFailedSources ? output.inputs : lastInputs(output)) ?? state.own;
      }
      return { assessment, state };
    });
    this.#states = new Map(pairs.map(({ assessment, state }) => [assessment.target.pair.cssPath, state]));

    const assessments: Assessment[] = [];
    for (const { assessment, state } of pairs) {
      const behind = assessment.work === 'compile' && (await this.#isBehind(report, assessment, state));
      if (behind && (await isAdvertised())) state.waitUntil = Math.max(state.waitUntil, Date.now() + RESTART_MS);
      const next = behind && Date.now() < state.waitUntil ? 'waiting' : 'differs';
      if (behind && state.phase === 'waiting' && next === 'differs') this.#onCompileNeeded();
      // An admin may have changed the configuration on a server that is behind, which leaves the compile to us.
      const configuration = configurationOf(report, assessment);
      if (state.phase !== 'deployed') state.phase = next;
      else if (state.configuration !== configuration) this.#onCompileNeeded();
      state.configuration = configuration;
      assessments.push(next === 'waiting' ? asHeld(assessment) : assessment);
    }
    await this.#peers.advertise(inStep.length > 0 && inStep.every(Boolean) ? key : null);
    return { ...report, assessments };
  }

  #stateOf(report: FreshnessReport, assessment: Assessment): DeployState {
    const before = this.#states.get(assessment.target.pair.cssPath);
    const digest = cachedDigestOf(assessment.target.output.inputs);
    if (before?.digest === digest) return before;
    return {
      digest,
      since: Date.now(),
      published: before ? 'while-running' : 'before-start',
      phase: 'differs',
      configuration: configurationOf(report, assessment),
      own: before?.own,
      waitUntil: before ? Date.now() + DEPLOY_MS : 0,
    };
  }

  /** Whether this server's sources are those of an earlier build, and have not been touched since the newer one. */
  async #isBehind(
    { snapshot, freshness }: FreshnessReport,
    { target }: Assessment,
    state: DeployState,
  ): Promise<boolean> {
    const { pair, output } = target;
    if (!output.inputs || state.phase === 'deployed') return false;
    if (!state.own || !(await freshness.hasSourcesOf(state.own, pair))) {
      const cachedCompiles = await this.#store.cachedCompiles(pair.cssPath);
      const matches = await Promise.all(cachedCompiles.map(({ inputs }) => freshness.matches(inputs, target)));
      const cached = cachedCompiles[matches.indexOf(true)];
      if (!cached) return false;
      state.own = cached.inputs;
    }
    // If this server started after the publish, compare file times. Newer files mean a rollback by checkout.
    // A Docker image keeps its old times, so it counts as behind.
    const publishedAt = state.published === 'before-start' ? Date.parse(output.build?.createdAt ?? '') : Infinity;
    return !statsOfDifferences(snapshot, state.own, output.inputs).some(
      ({ ctimeMs, mtimeMs }) => Math.floor(ctimeMs) > state.since || Math.min(ctimeMs, mtimeMs) > publishedAt,
    );
  }
}

/** Whether this server has the sources of the last compile or, if that one failed, those of the published build. */
async function isInStep({ freshness }: FreshnessReport, { work, target }: Assessment): Promise<boolean> {
  const { output } = target;
  if (work !== 'compile') return true;
  return output.sourceError !== null && output.inputs !== null && freshness.matches(output.inputs, target);
}

/** The assessment of a pair that this server must not compile. It may still repair the published files. */
function asHeld(assessment: Assessment): Assessment {
  const { target } = assessment;
  const { systemError, sourceError, held } = target.output;
  const state = systemError || (sourceError && !held) ? 'failed' : 'held';
  return { ...assessment, state, work: systemError || isDamaged(assessment) ? 'repair' : 'none' };
}

/** Stats our files that differ from the published ones, and the links that a deploy may point at another release. */
function statsOfDifferences({ config }: Snapshot, own: Inputs, published: Inputs): fs.Stats[] {
  const [roots, theirs] = [new Roots(config), hashesRead(published)];
  const statsOf = (file: string): fs.Stats | [] => fs.lstatSync(file, { throwIfNoEntry: false }) ?? [];
  const files = [...hashesRead(own)].flatMap(([file, hash]) => (hash === theirs.get(file) ? [] : roots.absolute(file)));
  const steps = [config.root, config.parentRoot ?? config.root].flatMap(ancestors);
  return [...files.flatMap(statsOf), ...steps.flatMap(statsOf).filter((stats) => stats.isSymbolicLink())];
}

/** What an admin can change that makes a pair stale on every server. */
function configurationOf({ snapshot, freshness }: FreshnessReport, { target }: Assessment): string {
  const variants = remember(variantHashes, snapshot, () => {
    const targets = [...variantsIn(snapshot).values()].flatMap((variant) => variant.targets);
    return hashOf(String(targets.map((one) => one.pair.cssPath + freshness.settingsOf(one))));
  });
  return `${target.pair.scssPath} ${freshness.settingsOf(target)} ${variants}`;
}

/** We advertise one key for all published builds, because each key takes a slot in PostgreSQL's lock table. */
function keyOf({ addon, stored }: Snapshot): string {
  const names = [...stored.outputs]
    .filter(([cssPath]) => !addon.parseKey?.(cssPath))
    .map(([cssPath, output]) => `${cssPath} ${cachedDigestOf(output.inputs)}`);
  return hashOf(names.sort().join('\n'));
}

function cachedDigestOf(inputs: Inputs | null): string {
  return inputs ? remember(digests, inputs, () => digestOf(inputs)) : '';
}
