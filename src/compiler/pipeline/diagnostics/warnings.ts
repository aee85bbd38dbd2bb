import path from 'node:path';
import type { Logger as SassLogger, SourceSpan } from 'sass-embedded';
import { diagnose, NOWHERE, type Position } from '../../../shared/diagnostic.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Config } from '../../config/config.ts';
import type { Roots } from '../../config/roots.ts';
import { idOf, type Sources } from '../../load/sources.ts';
import { CUSTOM_ID } from '../../syntax/custom-scss.ts';
import { PRESETS_URL } from '../../syntax/presets.ts';
import type { Spot, Tally } from './census.ts';
import { REMOVED_IN_SASS_2 } from './readiness.ts';

const MAX_QUEUED = 1000;
export const MAX_KEPT = 20;

interface SassMessage {
  readonly message: string;
  readonly span?: SourceSpan;
  readonly stack?: string;
}

/** What is known of a run once it has ended. */
export interface RunFacts {
  readonly sources: Sources;
  readonly roots: Roots;
  /** A source's id by the name under which Sass knows it. */
  readonly ids: ReadonlyMap<string, string>;
}

/** Collects Sass's messages during one run. They are reported only at the end, because the run may be repeated. */
export class WarningCollector {
  /** How many deprecations Sass has only counted. */
  omitted = 0;
  readonly #messages: (SassMessage & { readonly code: 'SASS_WARNING' | 'SASS_DEBUG' })[] = [];
  /** By kind and source. */
  readonly #deprecations = new Map<string, SassMessage & { readonly kind: string; count: number }>();
  #dropped = 0;

  readonly logger: SassLogger = {
    debug: (message, { span }) => this.#collect('SASS_DEBUG', { message, span }),
    warn: (message, options) => {
      const { span, stack } = options;
      const omitted = stack ? undefined : /^(\d+) repetitive deprecation/.exec(message)?.[1];
      if (omitted) this.omitted += Number(omitted);
      else if (!options.deprecation) this.#collect('SASS_WARNING', { message, span, stack });
      else {
        const kind = options.deprecationType.id;
        const key = `${kind} ${span?.url}`;
        const tally = this.#deprecations.get(key) ?? { kind, message, span, stack, count: 0 };
        this.#deprecations.set(key, tally);
        tally.count++;
      }
    },
  };

  /** The deprecations that Sass has reported. */
  tallies(run: RunFacts): Tally[] {
    return [...this.#deprecations.values()].map((entry) => {
      const { kind, message, count } = entry;
      return { kind, message, count, spot: spotOf(entry, run) };
    });
  }

  /**
   * Passes the messages to the logger, and returns the warnings: ours about the sources, then the theme's own, then
   * those of its libraries, grouped and capped. `all` are the run's deprecations, if Sass has left some out.
   */
  report(run: RunFacts, { logger, quietDeps }: Config, all?: readonly Tally[]): Diagnostic[] {
    const { sources, roots } = run;
    const [entry = ''] = sources.ids;
    const isLibrary = (spot: Spot | undefined): boolean =>
      spot !== undefined && ![entry, CUSTOM_ID, PRESETS_URL].includes(spot.id) && roots.isLibrary(spot.id, entry);
    const describe = (code: string, message: string, spot: Spot | undefined): Diagnostic => ({
      code,
      message: roots.sanitize(message),
      ...positionOf(spot, sources),
    });
    const groups = new Map<string, { first: Diagnostic; rank: number; count: number }>();
    const add = (key: string, rank: number, count: number, make: () => Diagnostic): void => {
      const group = groups.get(key) ?? { first: make(), rank, count: 0 };
      groups.set(key, { ...group, count: group.count + count });
    };

    for (const warning of sources.warnings) logger?.warn?.(warning.message, warning);
    for (const one of this.#messages) {
      const spot = spotOf(one, run);
      const [diagnostic, library] = [describe(one.code, one.message, spot), isLibrary(spot)];
      if (one.code === 'SASS_DEBUG') logger?.debug?.(diagnostic.message, diagnostic);
      // As in Sass, `quietDeps` is for the compiler's own warnings, which have a span, and not for a `@warn`.
      else if (!(quietDeps && library && one.span)) {
        logger?.warn?.(diagnostic.message, diagnostic);
        add(`${spot?.id} ${spot?.line} ${one.message}`, library ? 2 : 0, 1, () => diagnostic);
      }
    }
    for (const { kind, message, spot, count } of all ?? this.tallies(run)) {
      const library = isLibrary(spot);
      if (quietDeps && library) continue;
      add(`${library} ${kind}`, library ? 3 : 1, count, () => ({
        ...describe('SASS_DEPRECATION', message, spot),
        deprecation: kind,
        library,
        ...(REMOVED_IN_SASS_2.includes(kind) && { blocksSass2: true }),
      }));
    }

    const ranked = [...groups.values()]
      .sort((a, b) => a.rank - b.rank)
      .map(({ first, count }) => (count > 1 ? { ...first, count } : first));
    for (const warning of ranked) if (warning.deprecation) logger?.warn?.(warning.message, warning);
    const rest = ranked.slice(MAX_KEPT);
    const count = rest.reduce((sum, one) => sum + (one.count ?? 1), this.#dropped + (all ? 0 : this.omitted));
    // What is in the way of Sass 2 must still show if it is among the rest.
    const { blocksSass2, library } = rest.find((one) => one.blocksSass2) ?? {};
    const more = { ...diagnose('MORE_WARNINGS', { count }), ...(blocksSass2 && { blocksSass2, library }) };
    return [...sources.warnings, ...ranked.slice(0, MAX_KEPT), ...(count > 0 ? [more] : [])];
  }

  #collect(code: 'SASS_WARNING' | 'SASS_DEBUG', entry: SassMessage): void {
    if (this.#messages.length < MAX_QUEUED)
      this.#messages.push({ ...entry, code, message: entry.message.slice(0, 100_000) });
    else if (code !== 'SASS_DEBUG') this.#dropped++;
  }
}

function spotOf({ span, stack }: SassMessage, { sources, ids }: RunFacts): Spot | undefined {
  const asWritten = (source: string, row: number, offset: number): Spot => {
    const { id, line, column } = sources.originOf(source, row, offset);
    return { id, line, column, length: span?.text.length ?? 0 };
  };
  if (span?.url) return asWritten(ids.get(idOf(span.url)) ?? idOf(span.url), span.start.line, span.start.column);
  // A @warn has only a stack, whose paths may be relative to the engine's own folder.
  const [, shown = '', line, column] = /^(.*?) (\d+):(\d+) {2}/.exec(stack ?? '') ?? [];
  const tail = path.sep + shown.replace(/^(\.\.[/\\])+/, '');
  const id = ids.get(shown) ?? [...ids].find(([name]) => name.endsWith(tail))?.[1];
  return id ? asWritten(id, Number(line) - 1, Number(column) - 1) : undefined;
}

function positionOf(spot: Spot | undefined, sources: Sources): Position {
  return spot ? sources.positionAsWritten(spot.id, spot.line + 1, spot.column + 1) : NOWHERE;
}
