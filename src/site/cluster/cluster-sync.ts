import path from 'node:path';
import { Disk } from '../../files/disk.ts';
import { outOfDate, writeFiles } from '../../files/write.ts';
import type { Peers } from '../../store/sql/database.ts';
import type { Store } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import { filesOnDisk } from '../config/target.ts';
import type { ThemeContext } from '../context.ts';
import { recall, removeUnusedFiles } from '../publish/recall.ts';
import { Rollout } from './rollout.ts';

/** We have to poll: no event tells a server that another one has gone, or that its own files were replaced. */
const FOLLOW_MS = 5000;

/** Keeps one of several servers, each with a disk of its own, in step with what the others publish. */
export class ClusterSync {
  readonly rollout: Rollout;
  readonly #theme: ThemeContext;
  readonly #timer: NodeJS.Timeout;
  #followed: Snapshot | undefined;

  constructor(theme: ThemeContext, peers: Peers) {
    this.#theme = theme;
    this.rollout = new Rollout(theme.store, peers, () => theme.emit('compileNeeded'));
    // A failure is ignored: visitors keep the current CSS, and the next admin request reports the error.
    const follow = (): void => void theme.betweenChecks(() => this.#follow()).catch(() => undefined);
    theme.on('change', follow);
    this.#timer = setInterval(follow, FOLLOW_MS).unref();
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #follow(): Promise<void> {
    // Inspecting also renews what we advertise, and throws if a deploy has removed the theme for a moment.
    const { snapshot } = await this.#theme.inspect();
    await copyBuildsToDisk(this.#theme.store, snapshot);
    if (this.#followed && this.#followed !== snapshot) await removeUnusedFiles(this.#followed, snapshot);
    this.#followed = snapshot;
  }
}

/**
 * Writes the builds that another server has published to this server's disk, where a web server may read them. It takes
 * no lock and records nothing, so it never replaces a file that we did not write. A check does that.
 */
async function copyBuildsToDisk(store: Store, snapshot: Snapshot): Promise<void> {
  const disk = new Disk();
  for (const target of snapshot.targets) {
    const { build, history } = target.output;
    if (!build || outOfDate(disk, snapshot.outputDir, filesOnDisk(target)).length === 0) continue;
    const ours = new Set([null, ...history.flatMap(({ files }) => files.map(({ hash }) => hash))]);
    // The map is always replaced with its stylesheet, so the stylesheet alone tells whether the files are ours.
    const onDisk = disk.hash(path.join(snapshot.outputDir, build.files[0]?.path ?? ''));
    if (!ours.has(onDisk)) continue;
    const publication = await recall(store, build, target.pair.cssPath);
    // Visitors are served from memory, and the next check reports a folder that cannot be written.
    if (publication) await writeFiles(snapshot.outputDir, publication.files).catch(() => undefined);
  }
}
