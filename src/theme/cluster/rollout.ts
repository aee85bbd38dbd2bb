import fs from 'node:fs';
import { Roots } from '../../compiler/config/index.ts';
import { digestOf, hashesRead, type Inputs } from '../../compiler/load/index.ts';
import { hashOf } from '../../shared/hash.ts';
import { ancestors } from '../../shared/paths.ts';
import type { Peers, Store } from '../../store/store.ts';
import { cssSettingsOf } from '../config/settings.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { type Assessment, type FreshnessReport, lastInputs } from '../status/freshness.ts';

/** How long a deploy has to reach us after we saw it published, even if it was by a process that has ended since. */
const DEPLOY_MS = 10 * 60_000;
/** How long the published sources may have no server, as in a restart, before they count as rolled back. */
const RESTART_MS = 15_000;

/** What this server knows about the inputs of one target's published build. An error is each server's own affair. */
interface DeployState {
  readonly digest: string;
  /** The stored settings and the pair's source, when it last looked. */
  configuration: string;
  /** When it first saw these inputs. */
  readonly since: number;
  /** Whether it was running when they were published. */
  readonly witnessed: boolean;
  /** Whether it has had these inputs itself. Then any difference is a change made here. */
  shared: boolean;
  /** The last recorded inputs that it has had. */
  own: Inputs | undefined;
  /** Until when it waits for the deploy. */
  until: number;
  waiting: boolean;
}

const digests = new WeakMap<Inputs, string>();

/**
 * Tells a server that a deploy has not reached yet from one that has been rolled back. Both have sources that were
 * published before. The first has had them all along and another server vouches for the new ones, so it holds still.
 */
export class Rollout {
  readonly #store: Store;
  readonly #peers: Peers;
  readonly #onCompileNeeded: () => void;
  #sightings = new Map<string, DeployState>();

  /** `onCompileNeeded` is called when it is up to this server to compile a pair, though none of its files has changed. */
  constructor(store: Store, peers: Peers, onCompileNeeded: () => void) {
    this.#store = store;
    this.#peers = peers;
    this.#onCompileNeeded = onCompileNeeded;
  }

  /** `report`, with the pairs held for which this server is behind. It has just compiled those in `compiled`. */
  async review(report: FreshnessReport, compiled: readonly string[]): Promise<FreshnessReport> {
    const key = keyOf(report.snapshot);
    let advertised: Promise<boolean> | undefined;
    const isAdvertised = (): Promise<boolean> => (advertised ??= this.#peers.isAdvertised(key));
    const inStep = await Promise.all(report.assessments.map((assessment) => isInStep(report, assessment)));
    const sightings = report.assessments.map((assessment, at) =>
      this.#sight(report.snapshot, assessment, inStep[at] === true, compiled.includes(assessment.record.pair.cssPath)),
    );
    this.#sightings = new Map(
      report.snapshot.records.map(({ pair }, at) => [pair.cssPath, sightings[at] as DeployState]),
    );

    const assessments: Assessment[] = [];
    for (const [at, assessment] of report.assessments.entries()) {
      const sighting = sightings[at] as DeployState;
      const behind = assessment.work === 'compile' && (await this.#isBehind(report, assessment, sighting));
      if (behind && (await isAdvertised())) sighting.until = Math.max(sighting.until, Date.now() + RESTART_MS);
      const waiting = behind && Date.now() < sighting.until;
      if (behind && sighting.waiting && !waiting) this.#onCompileNeeded();
      // An admin may have made the change on a server that is behind, which leaves the compile to us.
      const configuration = configurationOf(report.snapshot, assessment);
      if (sighting.shared && sighting.configuration !== configuration) this.#onCompileNeeded();
      sighting.configuration = configuration;
      sighting.waiting = waiting;
      assessments.push(waiting ? held(assessment) : assessment);
    }
    await this.#peers.advertise(inStep.length > 0 && inStep.every(Boolean) ? key : null);
    return { ...report, assessments };
  }

  #sight(snapshot: Snapshot, assessment: Assessment, inStep: boolean, compiled: boolean): DeployState {
    const { pair, output } = assessment.record;
    const before = this.#sightings.get(pair.cssPath);
    const digest = nameOf(output.inputs);
    const sighting: DeployState =
      before?.digest === digest
        ? before
        : {
            digest,
            configuration: configurationOf(snapshot, assessment),
            since: Date.now(),
            witnessed: before !== undefined,
            shared: false,
            own: before?.own,
            until: before ? Date.now() + DEPLOY_MS : 0,
            waiting: false,
          };
    if (inStep || compiled) {
      sighting.shared = true;
      sighting.own = (assessment.work === 'compile' && !compiled ? output.inputs : lastInputs(output)) ?? sighting.own;
    }
    return sighting;
  }

  async #isBehind(
    { snapshot, freshness }: FreshnessReport,
    assessment: Assessment,
    sighting: DeployState,
  ): Promise<boolean> {
    const { pair, output } = assessment.record;
    const published = output.inputs;
    if (!published || sighting.shared) return false;
    if (!sighting.own || !(await freshness.hasSourcesOf(sighting.own, pair))) {
      const cachedCompiles = await this.#store.cachedCompiles(pair.cssPath);
      const matches = await Promise.all(cachedCompiles.map(({ inputs }) => freshness.matches(inputs, pair)));
      const cached = cachedCompiles[matches.indexOf(true)];
      if (!cached) return false;
      sighting.own = cached.inputs;
    }
    // Of the time before it started, a server has only the files' dates. An image keeps them and a checkout does not.
    const publishedAt = sighting.witnessed ? Number.POSITIVE_INFINITY : Date.parse(output.build?.createdAt ?? '');
    return !statsOfDifferences(snapshot, sighting.own, published).some(
      ({ ctimeMs, mtimeMs }) => Math.floor(ctimeMs) > sighting.since || Math.min(ctimeMs, mtimeMs) > publishedAt,
    );
  }
}

/** Whether this server has what was last compiled, or has the published sources and another server the error. */
async function isInStep(
  { freshness }: FreshnessReport,
  { work, record: { pair, output } }: Assessment,
): Promise<boolean> {
  if (work !== 'compile') return true;
  return output.sourceError !== null && output.inputs !== null && freshness.matches(output.inputs, pair);
}

function held(assessment: Assessment): Assessment {
  const { record, changes } = assessment;
  const { systemError, sourceError, held } = record.output;
  const damaged = systemError !== null || changes.some(({ kind }) => kind === 'output');
  return {
    record,
    changes,
    state: systemError || (sourceError && !held) ? 'failed' : 'held',
    work: damaged ? 'repair' : 'none',
  };
}

/** Of our files that are not as they were published, and of the links that a deploy may point at another release. */
function statsOfDifferences({ config }: Snapshot, own: Inputs, published: Inputs): fs.Stats[] {
  const [roots, theirs] = [new Roots(config), hashesRead(published)];
  const statsOf = (file: string): fs.Stats | [] => fs.lstatSync(file, { throwIfNoEntry: false }) ?? [];
  const files = [...hashesRead(own)].flatMap(([file, hash]) => (hash === theirs.get(file) ? [] : roots.absolute(file)));
  const steps = [config.root, config.parentRoot ?? config.root].flatMap(ancestors);
  return [...files.flatMap(statsOf), ...steps.flatMap(statsOf).filter((stats) => stats.isSymbolicLink())];
}

/** What an admin can change that makes a pair stale on every server. */
function configurationOf({ settings }: Snapshot, { record }: Assessment): string {
  return JSON.stringify([record.pair.scssPath, cssSettingsOf(settings)]);
}

/** One name for all that is published, since a server's vouching takes a slot in PostgreSQL's table of locks. */
function keyOf({ stored }: Snapshot): string {
  const names = [...stored.outputs].map(([cssPath, output]) => `${cssPath} ${nameOf(output.inputs)}`);
  return hashOf(names.sort().join('\n'));
}

function nameOf(inputs: Inputs | null): string {
  if (!inputs) return '';
  const digest = digests.get(inputs) ?? digestOf(inputs);
  digests.set(inputs, digest);
  return digest;
}
