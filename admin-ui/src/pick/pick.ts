import { useEffect, useState } from 'preact/hooks';
import type { Token, TokenTrace } from '../../../src/shared/types/tokens.ts';
import { asRefusal } from '../request.ts';
import { type Finding, findingAt, type Miss } from './element-tokens.ts';
import type { Layers } from './layers.ts';

/** The mode in which the admin points at an element to find its tokens. */
export interface Picking {
  readonly active: boolean;
  /** Null until the server has answered. */
  readonly trace: TokenTrace | null;
  /** Why picking could not start. */
  readonly problem: string | null;
  /** Why the last attempt gave no tokens. */
  readonly misses: readonly Miss[];
  start(): void;
  stop(): void;
  choose(layers: Layers): void;
}

/** The id of the button that starts and ends picking. The keyboard returns to it. */
export const PICK_BUTTON = 'tscss-pick';

/** Picking ends with the first element that has tokens, with Escape, or when the page goes out of view. */
export function usePicking(
  page: Document | null,
  loadTrace: () => Promise<TokenTrace>,
  listed: readonly Token[],
  onPick: (finding: Finding) => void,
): Picking {
  const [active, setActive] = useState(false);
  const [trace, setTrace] = useState<TokenTrace | null>(null);
  const [problem, setProblem] = useState<string | null>(null);
  const [misses, setMisses] = useState<readonly Miss[]>([]);

  function reset(next: boolean): void {
    setActive(next);
    setTrace(null);
    setProblem(null);
    setMisses([]);
  }

  function stop(): void {
    reset(false);
    document.getElementById(PICK_BUTTON)?.focus();
  }

  useEffect(() => {
    if (!active) return;
    const ended = new AbortController();
    const { signal } = ended;
    loadTrace().then(
      (answer) => signal.aborted || setTrace(answer),
      (error: unknown) => {
        if (signal.aborted) return;
        setActive(false);
        setProblem(asRefusal(error).message);
      },
    );
    for (const target of [document, page]) {
      target?.addEventListener('keydown', ({ key }) => key === 'Escape' && stop(), { signal });
    }
    return () => ended.abort();
  }, [active, page]);

  useEffect(() => {
    if (!page) reset(false);
  }, [page]);

  return {
    active,
    trace,
    problem,
    misses,
    start: () => reset(true),
    stop,
    choose(layers) {
      if (!trace) return;
      const finding = findingAt(layers, trace, listed);
      if (finding.tokens.length === 0) return setMisses(finding.misses);
      stop();
      onPick(finding);
    },
  };
}
