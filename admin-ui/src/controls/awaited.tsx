import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import type { Answer } from '../query.ts';
import { Button } from './button.tsx';
import { Icon } from './icon.tsx';
import { Notice } from './notice.tsx';

interface AwaitedProps<Value> {
  readonly answer: Answer<Value>;
  /** What stands in for the spinner. */
  readonly waiting?: JSX.Element;
  readonly children: (value: Value) => JSX.Element;
}

/** Shows an answer's value, or that it is on its way, or why it did not come. */
export function Awaited<Value>({ answer, waiting, children }: AwaitedProps<Value>): JSX.Element {
  const { t } = useLanguage();
  const { value, refusal, retry } = answer;
  return (
    <>
      {refusal && (
        <Notice icon="error" tone="danger">
          <p role="alert">{refusal.message}</p>
          <Button onClick={retry}>{t('failure.retry')}</Button>
        </Notice>
      )}
      {value !== undefined && children(value)}
      {value === undefined &&
        !refusal &&
        (waiting ?? (
          <p class="tscss-waiting">
            <Icon name="spinner" />
            {t('loading')}
          </p>
        ))}
    </>
  );
}
