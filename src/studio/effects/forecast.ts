// What the site and its looks serve today, and what they will serve once a change is published. This is the one
// prediction: effects, warnings and surprises are all read from it. Its compiles are cached, so publishing reuses them.

import { readFile } from 'node:fs/promises';
import { designOfPair } from '../../design/builds.ts';
import { lookVariants } from '../../design/looks/variants.ts';
import { Disk } from '../../files/disk.ts';
import type { Compiled } from '../../site/compiles.ts';
import { type Snapshot, shippedCss } from '../../site/config/snapshot.ts';
import type { Target } from '../../site/config/target.ts';
import type { ThemeContext } from '../../site/context.ts';
import { hasWorkingCss } from '../../site/publish/current-css.ts';
import { Freshness, lastInputs } from '../../site/status/freshness.ts';
import type { BuildDesign, Edit, StoredBuild } from '../../store/store.ts';
import { type Audience, audiencesOf, scheduleOf } from './audience.ts';

/** A change that is not stored yet. */
interface Proposal extends Pick<Edit, 'renames' | 'files'> {
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** The restored build of each pair that will serve one. Default: a restored build stays for as long as its settings do. */
  readonly holds?: ReadonlyMap<string, StoredBuild> | undefined;
  /** Set if the action compiles no pair of the site's own, unless it changes that pair's settings. */
  readonly leavesSite?: boolean;
}

/** The CSS that is served for one pair, and the design that it was built with. */
interface Served {
  /** Without its map comment. It is empty if there is none. */
  readonly css: string;
  readonly design: BuildDesign | undefined;
  /** The compile that the change leads to, if it needs one. If that has failed, `css` is the last good build. */
  readonly compiled?: Compiled & { readonly target: Target };
}

/** One stylesheet of the site or of a look, before and after the change. */
export interface SheetChange {
  readonly cssPath: string;
  readonly before: Served;
  readonly after: Served;
  /** Set on the site's stylesheet if the change adds its pair. */
  readonly isNew?: boolean;
  /** Set if the change removes the stylesheet's pair. */
  readonly isRemoved?: boolean | undefined;
}

const NOTHING: Served = { css: '', design: undefined };

/** The outcome of one proposal. It compiles only what it is asked about, and that once. */
export class Forecast {
  readonly theme: Pick<ThemeContext, 'options' | 'store' | 'compiles'>;
  readonly proposal: Proposal;
  readonly audiences: readonly Audience[];
  readonly #freshness: Freshness;
  readonly #sheets = new Map<string | null, Promise<SheetChange[]>>();

  constructor(theme: Forecast['theme'], proposal: Proposal) {
    this.theme = theme;
    this.proposal = proposal;
    this.audiences = audiencesOf(proposal.before.stored, proposal.after.stored);
    this.#freshness = new Freshness(proposal.after);
  }

  /** The names of the looks that are live or scheduled, before or after the change. `all` adds drafts and ended looks. */
  looks(all = false): string[] {
    const snapshots = [this.proposal.after, this.proposal.before];
    const names = new Set(snapshots.flatMap((snapshot) => [...lookVariants(snapshot).keys()]));
    return [...names].filter((name) => all || snapshots.some(({ stored }) => scheduleOf(stored, name)));
  }

  /** Each stylesheet in a look, or with null in the site's own design. A look that does not exist serves the site's. */
  sheets(look: string | null, signal?: AbortSignal): Promise<SheetChange[]> {
    const sheets = this.#sheets.get(look) ?? (look === null ? this.#ofSite(signal) : this.#ofLook(look, signal));
    this.#sheets.set(look, sheets);
    return sheets;
  }

  async #ofSite(signal?: AbortSignal): Promise<SheetChange[]> {
    const { before, after, holds, leavesSite } = this.proposal;
    const paths = new Set([
      ...after.targets.map(({ pair }) => pair.cssPath),
      ...before.targets.map((target) => this.#pathOf(target)),
    ]);
    const changes = [...paths].map(async (cssPath): Promise<SheetChange> => {
      const was = before.targets.find((target) => this.#pathOf(target) === cssPath);
      const is = after.targets.find(({ pair }) => pair.cssPath === cssPath);
      const today = (was && (await this.#published(was))) ?? (await this.#shipped(cssPath));
      if (!is) return { cssPath, before: today, after: NOTHING, isRemoved: true };
      const held = holds?.get(cssPath);
      if (held) return { cssPath, before: today, after: await this.#read(held), isNew: !was };
      const isLeft = leavesSite && was && this.#freshness.settingsOf(was) === this.#freshness.settingsOf(is);
      // A restored build that is not among `holds` is given up, so its pair is compiled again.
      const isReleased = holds !== undefined && is.output.held;
      const stays = isLeft || (!isReleased && (await this.#isCurrent(is)));
      return { cssPath, before: today, after: stays ? today : await this.#compile(is, today, signal), isNew: !was };
    });
    return Promise.all(changes);
  }

  async #ofLook(name: string, signal?: AbortSignal): Promise<SheetChange[]> {
    const [earlier, later] = [this.proposal.before, this.proposal.after].map(
      (snapshot) => lookVariants(snapshot).get(name)?.targets,
    );
    const changes = (await this.sheets(null, signal)).map(async (site): Promise<SheetChange> => {
      const { cssPath } = site;
      const was = earlier?.find(({ base }) => this.#pathOf(base) === cssPath);
      const is = later?.find(({ base }) => base.pair.cssPath === cssPath);
      const before = (was && (await this.#published(was))) ?? site.before;
      if (!is) return { cssPath, before, after: site.after, isRemoved: site.isRemoved };
      // Until a look has a good build of its own, it serves the site's.
      const lastGood = (await this.#published(is)) ?? site.after;
      const after = (await this.#isCurrent(is)) ? lastGood : await this.#compile(is, lastGood, signal);
      return { cssPath, before, after };
    });
    return Promise.all(changes);
  }

  /** The `cssPath` that a pair of today has after the change. */
  #pathOf({ pair }: Target): string {
    return this.proposal.renames?.get(pair.cssPath) ?? pair.cssPath;
  }

  async #isCurrent(target: Target): Promise<boolean> {
    const inputs = lastInputs(target.output);
    return inputs !== null && this.#freshness.matches(inputs, target);
  }

  async #compile(target: Target, lastGood: Served, signal?: AbortSignal): Promise<Served> {
    const { after, files } = this.proposal;
    // A caller that can go away is in no hurry, so its looks wait behind the site's own compiles.
    const purpose = signal && target.base ? 'preview' : 'trial';
    const compiled = { ...(await this.theme.compiles.draft(target, { purpose, signal, files })), target };
    const { sheet } = compiled;
    // CSS that still needs PostCSS is not published over CSS that works.
    const isRaw = sheet?.warnings.some(({ code }) => code === 'NEEDS_POSTCSS');
    if (!sheet || (isRaw && (await hasWorkingCss(this.theme.store, after, target)))) return { ...lastGood, compiled };
    return {
      css: withoutMapComment(sheet.css),
      design: designOfPair(target.base ? { ...target, pair: target.base.pair } : target),
      compiled,
    };
  }

  async #published({ output: { build } }: Target): Promise<Served | null> {
    return build && this.#read(build);
  }

  async #read({ files, design }: StoredBuild): Promise<Served> {
    return { css: withoutMapComment((await this.theme.store.content(files[0]?.hash ?? ''))?.toString() ?? ''), design };
  }

  async #shipped(cssPath: string): Promise<Served> {
    const file = shippedCss(this.proposal.before, cssPath, new Disk());
    return file ? { css: withoutMapComment(await readFile(file, 'utf8')), design: undefined } : NOTHING;
  }
}

function withoutMapComment(css: string): string {
  const comment = css.lastIndexOf('/*# sourceMappingURL=');
  return (comment >= 0 && !css.includes('}', comment) ? css.slice(0, comment) : css).trimEnd();
}
