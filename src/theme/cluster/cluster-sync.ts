import type { Peers } from '../../store/store.ts';
import type { Plan } from '../config/snapshot.ts';
import type { Workplace } from '../publish/build-hooks.ts';
import { mirror } from './mirror.ts';
import { Rollout } from './rollout.ts';

/** Nothing tells a server that another has gone, or that its own files have been replaced. */
const FOLLOW_MS = 5000;

/** What being one of several servers needs of a theme. */
export interface Member extends Workplace {
  on(event: 'change', listener: () => void): unknown;
  emit(event: 'released'): unknown;
  /** Runs `work` while no check of this process does. */
  betweenChecks(work: () => Promise<void>): Promise<unknown>;
}

/** Keeps one of several servers, each with a disk of its own, in step with what the others publish. */
export class Fleet {
  readonly rollout: Rollout;
  readonly #member: Member;
  readonly #timer: NodeJS.Timeout;
  #mirrored: Plan | undefined;

  constructor(member: Member, peers: Peers) {
    this.#member = member;
    this.rollout = new Rollout(member.store, peers, () => member.emit('released'));
    // If this fails, visitors keep what they have, and the next admin is told.
    const follow = (): void => void member.betweenChecks(() => this.#follow()).catch(() => undefined);
    member.on('change', follow);
    this.#timer = setInterval(follow, FOLLOW_MS).unref();
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #follow(): Promise<void> {
    // Looking also renews what we vouch for, and throws if a deploy has taken the theme away for a moment.
    const { plan } = await this.#member.look();
    await mirror(this.#member.store, this.#mirrored ?? plan, plan);
    this.#mirrored = plan;
  }
}
