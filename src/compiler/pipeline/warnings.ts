import path from 'node:path';
import type { Logger as SassLogger, SourceSpan } from 'sass-embedded';
import { diagnose, NOWHERE, type Place } from '../../shared/diagnostic.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import type { Logger } from '../config/extensions.ts';
import { type Roots, sanitizeMessage } from '../config/roots.ts';
import { idOf, type Sources } from '../load/sources.ts';

const MAX_QUEUED = 1000;
export const MAX_KEPT = 20;

interface SassMessage {
  readonly code: 'SASS_WARNING' | 'SASS_DEPRECATION' | 'SASS_DEBUG';
  readonly message: string;
  /** Sass's id for a deprecation. Messages with the same id are grouped. */
  readonly kind?: string;
  readonly span?: SourceSpan;
  readonly stack?: string;
}

/** Whether the display name `file` belongs to an installed package. */
function isInPackage(file: string | null): boolean {
  return file?.includes('node_modules/') === true;
}

/** Collects Sass's messages during one run. They are reported only at the end, because the run may be repeated. */
export class WarningCollector {
  readonly #messages: SassMessage[] = [];
  #dropped = 0;

  readonly logger: SassLogger = {
    debug: (message, { span }) => this.#collect({ code: 'SASS_DEBUG', message, span }),
    warn: (message, options) => {
      const { span, stack } = options;
      // Sass reports five deprecations of each kind, and then how many it left out.
      const omitted = stack ? undefined : /^(\d+) repetitive deprecation/.exec(message)?.[1];
      if (omitted) this.#dropped += Number(omitted);
      else if (!options.deprecation) this.#collect({ code: 'SASS_WARNING', message, span, stack });
      else this.#collect({ code: 'SASS_DEPRECATION', message, span, stack, kind: options.deprecationType.id });
    },
  };

  /**
   * Passes everything to `logger`, and returns the warnings: ours about the sources, the theme's own, and the rest
   * grouped and capped. `ids` gives a source's id by the name under which Sass knows it.
   */
  report(sources: Sources, roots: Roots, ids: ReadonlyMap<string, string>, logger?: Logger): Diagnostic[] {
    const ours = sources.warnings;
    for (const warning of ours) logger?.warn?.(warning.message, warning);
    const groups = new Map<string, { first: Diagnostic; rank: number; count: number }>();
    for (const entry of this.#messages) {
      const { code, kind } = entry;
      const { file, line, column, frame } = placeOf(entry, sources, ids);
      const first = { code, message: sanitizeMessage(entry.message, roots), file, line, column, frame };
      logger?.[code === 'SASS_DEBUG' ? 'debug' : 'warn']?.(first.message, first);
      if (code === 'SASS_DEBUG') continue;
      const inPackage = isInPackage(file);
      const key = `${inPackage} ${kind ?? `${file} ${line} ${first.message}`}`;
      const group = groups.get(key) ?? { first, rank: (kind ? 2 : 0) + Number(inPackage), count: 0 };
      groups.set(key, { ...group, count: group.count + 1 });
    }
    const ranked = [...groups.values()].sort((a, b) => a.rank - b.rank);
    const more = ranked.slice(MAX_KEPT).reduce((sum, { count }) => sum + count, this.#dropped);
    return [
      ...ours,
      ...ranked.slice(0, MAX_KEPT).map(({ first, count }) => (count > 1 ? { ...first, count } : first)),
      ...(more > 0 ? [diagnose('MORE_WARNINGS', { count: more })] : []),
    ];
  }

  #collect(entry: SassMessage): void {
    if (this.#messages.length < MAX_QUEUED) this.#messages.push({ ...entry, message: entry.message.slice(0, 100_000) });
    else if (entry.code !== 'SASS_DEBUG') this.#dropped++;
  }
}

function placeOf({ span, stack }: SassMessage, sources: Sources, ids: ReadonlyMap<string, string>): Place {
  if (span?.url) return sources.place(ids.get(idOf(span.url)) ?? idOf(span.url), span.start.line, span.start.column);
  // A @warn has only a stack, whose paths may be relative to the engine's own folder.
  const [, shown = '', line, column] = /^(.*?) (\d+):(\d+) {2}/.exec(stack ?? '') ?? [];
  const tail = path.sep + shown.replace(/^(\.\.[/\\])+/, '');
  const id = ids.get(shown) ?? [...ids].find(([name]) => name.endsWith(tail))?.[1];
  return id ? sources.place(id, Number(line) - 1, Number(column) - 1) : NOWHERE;
}
