import { api } from './api.ts';
import { useLanguage } from './language.tsx';
import { useAnnounce } from './shell/toasts.tsx';
import type { Theme } from './theme.ts';

/** Compiles the pairs that new values have made stale. It announces `success`, or else the pairs that failed. */
export function usePublish(theme: Theme): (success: string) => Promise<void> {
  const { t } = useLanguage();
  const announce = useAnnounce();
  return async (success) => {
    const { results } = await api.compile({ force: false });
    await theme.update(api.state);
    const failed = results.filter(({ state }) => state === 'failed').map(({ cssPath }) => cssPath);
    if (failed.length > 0) announce('alert', t('design.savedButFailed', { paths: failed.join(', ') }));
    else announce('done', success);
  };
}
