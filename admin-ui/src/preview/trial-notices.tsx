import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { withoutEffect } from './compiled.ts';
import type { Origin } from './origin.ts';
import type { Trial } from './trial.ts';

interface TrialNoticesProps {
  readonly trial: Trial;
  readonly pairCount: number;
  /** Set if the page does not show the last change: what overrules it. */
  readonly unseen: readonly Origin[] | null;
}

/** Says why a draft has no preview, or that it changes nothing. */
export function TrialNotices({ trial, pairCount, unseen }: TrialNoticesProps): JSX.Element {
  const { t } = useLanguage();
  const { compiled, broken, problem, retry } = trial;
  const idle = compiled && !problem && broken.length === 0 ? withoutEffect(compiled) : null;
  const causes = unseen?.map(({ text, place, name }, at) =>
    t(at === 0 ? 'preview.overruled' : 'preview.overruled.by', {
      declaration: text,
      where: t(`origin.${place}`, { name }),
    }),
  );
  const texts = [
    problem,
    ...broken.map((path) => t('preview.broken', { path })),
    idle === 'draft' && t('preview.noEffect'),
    idle === 'edit' && t(compiled?.previews.length === pairCount ? 'preview.noEffect.edit' : 'preview.noEffect.linked'),
    compiled && !problem && !idle && causes && (causes.join(' ') || t('preview.unseen')),
  ];
  return (
    <>
      {texts.map(
        (text) =>
          text && (
            <Notice key={text} tone="warning">
              <p>{text}</p>
              {text === problem && retry && <Button onClick={retry}>{t('preview.retry')}</Button>}
            </Notice>
          ),
      )}
    </>
  );
}
