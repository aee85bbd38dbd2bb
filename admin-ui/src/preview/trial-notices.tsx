import type { JSX } from 'preact';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { withoutEffect } from './effect.ts';
import type { Trial } from './trial.ts';

/** Says why a draft has no preview, or that it changes nothing. */
export function TrialNotices({ trial, pairCount }: { trial: Trial; pairCount: number }): JSX.Element {
  const { t } = useLanguage();
  const { compiled, broken, problem, retry } = trial;
  const idle = compiled && !problem && broken.length === 0 ? withoutEffect(compiled) : null;
  const texts = [
    problem,
    ...broken.map((path) => t('preview.broken', { path })),
    idle === 'draft' && t('preview.noEffect'),
    idle === 'edit' && t(compiled?.previews.length === pairCount ? 'preview.noEffect.edit' : 'preview.noEffect.linked'),
  ];
  return (
    <>
      {texts.map(
        (text) =>
          text && (
            <Notice key={text} icon="warning" tone="warning">
              <p>{text}</p>
              {text === problem && retry && <Button onClick={retry}>{t('preview.retry')}</Button>}
            </Notice>
          ),
      )}
    </>
  );
}
