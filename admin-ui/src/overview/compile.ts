import { useState } from 'preact/hooks';
import type { PairResult } from '../../../src/shared/types/index.ts';
import { useAction } from '../action.ts';
import { api } from '../api.ts';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Theme } from '../theme.ts';

/** Compile now: whether it runs, and what it last did. */
export interface Compile {
  readonly running: boolean;
  /** The `cssPath` of the pair that is being compiled alone. */
  readonly only: string | undefined;
  readonly results: readonly PairResult[];
  run(cssPath?: string): Promise<void>;
  /** Shows and announces what a compile did. */
  report(results: readonly PairResult[]): void;
  /** Shows what a save did to the pairs that it compiled. */
  show(results: readonly PairResult[]): void;
}

/** Compiles every saved pair, or one, on request, and announces the result. */
export function useCompile(theme: Theme): Compile {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const action = useAction<string>();
  const [results, setResults] = useState<readonly PairResult[]>([]);

  function report(results: readonly PairResult[]): void {
    setResults(results);
    const failed = results.filter(({ outcome }) => outcome === 'failed').length;
    const changed = results.filter(({ outcome }) => outcome === 'changed').length;
    const repaired = results.filter((result) => result.repaired).length;
    const counts = { changed, repaired, unchanged: results.length - changed - repaired };
    if (failed > 0) announce('alert', t('compile.failed', { failed, total: results.length }));
    else announce('done', t(repaired > 0 ? 'compile.repaired' : 'compile.done', counts));
  }

  async function compile(cssPath?: string): Promise<void> {
    setResults([]);
    announce('working', t('compile.running'));
    const { results } = await api.compile({ cssPath });
    // Pairs or settings may have been saved meanwhile, so the results alone are not the state.
    await theme.update(api.state);
    report(results);
  }

  return {
    running: action.busy,
    only: action.subject,
    results,
    run: (cssPath) => action.run(() => compile(cssPath), { subject: cssPath }),
    report,
    show: (all) => setResults(all.filter(({ outcome }) => outcome !== 'skipped')),
  };
}
