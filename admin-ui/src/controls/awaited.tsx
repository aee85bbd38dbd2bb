import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import type { Answer } from '../query.ts';
import { Icon } from './icon.tsx';
import { Alert } from './notice.tsx';

interface AwaitedProps<Value> {
  readonly answer: Answer<Value>;
  /** What is shown meanwhile. */
  readonly waiting?: JSX.Element;
  readonly children: (value: Value) => JSX.Element;
}

/** Shows an answer's value, or that it is on its way, or why it did not come. */
export function Awaited<Value>({ answer, waiting = <Waiting />, children }: AwaitedProps<Value>): JSX.Element {
  const { value, refusal, retry } = answer;
  return (
    <>
      {refusal && <Alert message={refusal.message} onRetry={retry} />}
      {value !== undefined ? children(value) : !refusal && waiting}
    </>
  );
}

/** A spinner, for something that is on its way. */
export function Waiting(): JSX.Element {
  const { t } = useLanguage();
  return (
    <p class="tscss-waiting">
      <Icon name="spinner" />
      {t('loading')}
    </p>
  );
}
