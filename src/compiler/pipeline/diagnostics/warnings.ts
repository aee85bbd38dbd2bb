import type { Logger as SassLogger, SourceSpan } from 'sass-embedded';
import { diagnose } from '../../../shared/diagnostic.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Config } from '../../config/config.ts';
import type { Roots } from '../../config/roots.ts';
import type { Sources } from '../../load/sources.ts';
import { CUSTOM_ID } from '../../syntax/custom-scss.ts';
import { PRESETS_URL } from '../../syntax/presets.ts';
import type { Stretch, Tally } from './deprecation-counts.ts';
import { REMOVED_IN_SASS_2 } from './versions.ts';

const MAX_QUEUED = 1000;
/** How many of Sass's warnings a stylesheet keeps, and how many of ours with one code. */
export const MAX_KEPT = 20;

interface SassMessage {
  readonly message: string;
  readonly span?: SourceSpan;
  readonly stack?: string;
}

/** Collects Sass's messages during one run. They are reported only at the end, because the run may be repeated. */
export class WarningCollector {
  /** How many deprecations Sass has only counted. */
  omitted = 0;
  readonly #messages: (SassMessage & { readonly code: 'SASS_WARNING' | 'SASS_DEBUG' })[] = [];
  /** The first deprecation of each kind in each source, with their number. */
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
  tallies(sources: Sources): Tally[] {
    return [...this.#deprecations.values()].map((entry) => {
      const { kind, message, count } = entry;
      return { kind, message, count, at: stretchOf(entry, sources) };
    });
  }

  /**
   * Passes the messages to the logger, and returns the warnings: ours about the sources, then the theme's own, then
   * those of its libraries, grouped and capped. `all` are the run's deprecations, if Sass has left some out.
   */
  report(sources: Sources, roots: Roots, { logger, quietDeps }: Config, all?: readonly Tally[]): Diagnostic[] {
    const [entry = ''] = sources.ids;
    const isLibrary = (at: Stretch | undefined): boolean =>
      at !== undefined && ![entry, CUSTOM_ID, PRESETS_URL].includes(at.id) && roots.isLibrary(at.id, entry);
    const describe = (code: string, message: string, at: Stretch | undefined): Diagnostic => ({
      code,
      message: roots.sanitize(message),
      ...sources.show(at),
    });
    const groups = new Map<string, { first: Diagnostic; rank: number; count: number }>();
    const add = (key: string, rank: number, count: number, make: () => Diagnostic): void => {
      const group = groups.get(key) ?? { first: make(), rank, count: 0 };
      groups.set(key, { ...group, count: group.count + count });
    };

    for (const warning of sources.warnings) logger?.warn?.(warning.message, warning);
    for (const one of this.#messages) {
      const at = stretchOf(one, sources);
      const [diagnostic, library] = [describe(one.code, one.message, at), isLibrary(at)];
      if (one.code === 'SASS_DEBUG') logger?.debug?.(diagnostic.message, diagnostic);
      // As in Sass, `quietDeps` is for the compiler's own warnings, which have a span, and not for a `@warn`.
      else if (!(quietDeps && library && one.span)) {
        logger?.warn?.(diagnostic.message, diagnostic);
        add(`${at?.id} ${at?.line} ${one.message}`, library ? 2 : 0, 1, () => diagnostic);
      }
    }
    for (const { kind, message, at, count } of all ?? this.tallies(sources)) {
      const library = isLibrary(at);
      if (quietDeps && library) continue;
      add(`${library} ${kind}`, library ? 3 : 1, count, () => ({
        ...describe('SASS_DEPRECATION', message, at),
        deprecation: kind,
        library,
        ...(REMOVED_IN_SASS_2.includes(kind) && { blocksSass2: true }),
      }));
    }

    const ranked = [...groups.values()]
      .sort((a, b) => a.rank - b.rank)
      .map(({ first, count }) => (count > 1 ? { ...first, count } : first));
    for (const warning of ranked) if (warning.deprecation) logger?.warn?.(warning.message, warning);
    return [...sources.warnings, ...capped(ranked, this.#dropped + (all ? 0 : this.omitted))];
  }

  #collect(code: 'SASS_WARNING' | 'SASS_DEBUG', entry: SassMessage): void {
    if (this.#messages.length < MAX_QUEUED)
      this.#messages.push({ ...entry, code, message: entry.message.slice(0, 100_000) });
    else if (code !== 'SASS_DEBUG') this.#dropped++;
  }
}

/** The first `warnings`, and one that counts the rest. `unheard` is the number of those that were never collected. */
function capped(warnings: readonly Diagnostic[], unheard: number): readonly Diagnostic[] {
  const rest = warnings.slice(MAX_KEPT);
  const count = rest.reduce((sum, one) => sum + (one.count ?? 1), unheard);
  if (count === 0) return warnings;
  // A deprecation that blocks Sass 2 must still show, even if it is among those that are left out.
  const { blocksSass2, library } = rest.find((one) => one.blocksSass2) ?? {};
  const more = { ...diagnose('MORE_WARNINGS', { count }), ...(blocksSass2 && { blocksSass2, library }) };
  return [...warnings.slice(0, MAX_KEPT), more];
}

function stretchOf({ span, stack }: SassMessage, sources: Sources): Stretch | undefined {
  const length = span?.text.length ?? 0;
  if (span?.url) return { ...sources.originOf(sources.idAt(span.url), span.start), length };
  // A @warn has only a stack.
  const [, shown = '', line, column] = /^(.*?) (\d+):(\d+) {2}/.exec(stack ?? '') ?? [];
  const id = sources.idInStack(shown);
  return id ? { ...sources.originOf(id, { line: Number(line) - 1, column: Number(column) - 1 }), length } : undefined;
}
