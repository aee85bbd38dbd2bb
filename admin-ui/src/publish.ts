import type { Diagnostic } from '../../src/shared/types/index.ts';
import type { Published } from './api.ts';
import { useLanguage } from './language.tsx';
import { useAnnounce } from './shell/toasts.tsx';

/** Whether a warning in the answer to a save is about that save, and not about how the site stands. */
export function isAboutSave({ code }: Diagnostic): boolean {
  return ['HIDDEN_BY_LOOK', 'LOOK_GOES_LIVE', 'VALUE_NOT_RESTORED', 'VALUE_KEPT'].includes(code);
}

/** An import reports a live look's problem twice, as `IN_LOOK` and as `LOOK_FAILED`. This drops the former. */
export function withoutRepeats(warnings: readonly Diagnostic[]): Diagnostic[] {
  const failed = warnings.filter(({ code }) => code === 'LOOK_FAILED');
  const isRepeat = ({ code, params }: Diagnostic): boolean =>
    code === 'IN_LOOK' &&
    failed.some((one) => one.params?.name === params?.name && one.params?.cause === params?.cause);
  return warnings.filter((warning) => !isRepeat(warning));
}

type Outcome = Pick<Published, 'results'> & Partial<Pick<Published, 'warnings'>>;

/** Returns the function that announces a save. It says `success`, unless a pair has failed or lost all its rules. */
export function useAnnouncePublished(): (published: Outcome, success: string) => void {
  const { t } = useLanguage();
  const announce = useAnnounce();
  return ({ results, warnings = [] }, success) => {
    const failed = results.filter(({ state }) => state === 'failed').map(({ cssPath }) => cssPath);
    const empty = results.flatMap((result) =>
      result.outcome === 'changed' ? result.warnings.filter(({ code }) => code === 'CSS_EMPTY') : [],
    );
    const notes = warnings.filter(isAboutSave).map(({ message }) => message);
    const shown = notes.length > 2 ? [notes[0], t('effects.moreNotes', { count: notes.length - 1 })] : notes;
    if (failed.length > 0) announce('alert', t('design.savedButFailed', { paths: failed.join(', ') }));
    else if (empty[0]) announce('alert', `${success} ${empty[0].message}`);
    else announce('done', [success, ...shown].join(' '));
  };
}
