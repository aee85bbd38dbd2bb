import type { Peers } from '../../store/store.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { ThemeContext } from '../context.ts';
import { mirror } from './mirror.ts';
import { Rollout } from './rollout.ts';

/** We have to poll: no event tells a server that another one has gone, or that its own files were replaced. */
const FOLLOW_MS = 5000;

type SyncedTheme = Pick<ThemeContext, 'store' | 'inspect' | 'betweenChecks' | 'on' | 'emit'>;

/** Keeps one of several servers, each with a disk of its own, in step with what the others publish. */
export class ClusterSync {
  readonly rollout: Rollout;
  readonly #theme: SyncedTheme;
  readonly #timer: NodeJS.Timeout;
  #mirrored: Snapshot | undefined;

  constructor(theme: SyncedTheme, peers: Peers) {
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
    await mirror(this.#theme.store, this.#mirrored ?? snapshot, snapshot);
    this.#mirrored = snapshot;
  }
}
