import type { Diagnostic } from '../../src/shared/types/index.ts';
import type { Published } from './api.ts';
import { useLanguage } from './language.tsx';
import { useAnnounce } from './shell/toasts.tsx';

/** Whether a warning in the answer to a save is about that save, and not about how the site stands. */
export function isAboutSave({ code }: Diagnostic): boolean {
  return code === 'HIDDEN_BY_LOOK' || code === 'LOOK_GOES_LIVE';
}

type Outcome = Pick<Published, 'results'> & Partial<Pick<Published, 'warnings'>>;

/** Returns the function that tells how a save has ended: with `success`, or with the pairs that fail or have no rules. */
export function useAnnouncePublished(): (published: Outcome, success: string) => void {
  const { t } = useLanguage();
  const announce = useAnnounce();
  return ({ results, warnings = [] }, success) => {
    const failed = results.filter(({ state }) => state === 'failed').map(({ cssPath }) => cssPath);
    const empty = results.flatMap((result) =>
      result.outcome === 'changed' ? result.warnings.filter(({ code }) => code === 'CSS_EMPTY') : [],
    );
    const notes = warnings.filter(isAboutSave).map(({ message }) => message);
    if (failed.length > 0) announce('alert', t('design.savedButFailed', { paths: failed.join(', ') }));
    else if (empty[0]) announce('alert', `${success} ${empty[0].message}`);
    else announce('done', [success, ...(notes.length > 2 ? [t('effects.notAll')] : notes)].join(' '));
  };
}
