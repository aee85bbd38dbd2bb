import type { Published } from './api.ts';
import { useLanguage } from './language.tsx';
import { useAnnounce } from './shell/toasts.tsx';

/** Returns the function that tells how a save has ended: with `success`, or with the pairs that fail or have no rules. */
export function useAnnouncePublished(): (published: Pick<Published, 'results'>, success: string) => void {
  const { t } = useLanguage();
  const announce = useAnnounce();
  return ({ results }, success) => {
    const failed = results.filter(({ state }) => state === 'failed').map(({ cssPath }) => cssPath);
    const empty = results.flatMap(({ outcome, warnings }) =>
      outcome === 'changed' ? warnings.filter(({ code }) => code === 'CSS_EMPTY') : [],
    );
    if (failed.length > 0) announce('alert', t('design.savedButFailed', { paths: failed.join(', ') }));
    else if (empty[0]) announce('alert', `${success} ${empty[0].message}`);
    else announce('done', success);
  };
}
