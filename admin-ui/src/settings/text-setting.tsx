import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { CodeInput, FieldError } from '../controls/field.tsx';
import { useResumedSave } from '../kept-drafts.ts';
import { useLanguage } from '../language.tsx';

interface TextSettingProps {
  readonly id: string;
  readonly value: string | null;
  readonly example: string;
  readonly readOnly: boolean;
  /** Saves the text, and resolves to the server's objection if it has one. */
  readonly onSave: (value: string | null) => Promise<string | undefined>;
}

/** A setting that is typed. It is saved on Enter or on leaving the field, and a refused one stays to be corrected. */
export function TextSetting({ id, value, example, readOnly, onSave }: TextSettingProps): JSX.Element {
  const { t, language } = useLanguage();
  const [typed, setTyped] = useState<string | null>(null);
  const [error, setError] = useState<string>();
  const sending = useRef<string | null>(null);
  useResumedSave(id, typed, save);
  // The error is in the previous language, so drop it. The typed text stays, with the button that sends it again.
  useEffect(() => setError((shown) => (shown === undefined ? shown : '')), [language]);

  async function save(text: string): Promise<void> {
    // Enter also ends the edit, which would send the text a second time.
    if (sending.current === text) return;
    sending.current = text;
    setTyped(text);
    const objection = await onSave(text.trim() || null);
    if (sending.current === text) sending.current = null;
    setError(objection);
    if (!objection) setTyped((current) => (current === text ? null : current));
  }

  return (
    <div class="tscss-setting__field">
      <CodeInput
        id={id}
        value={typed ?? value ?? ''}
        placeholder={t('pair.example', { example })}
        readOnly={readOnly}
        aria-invalid={error ? true : undefined}
        aria-describedby={error ? `${id}-error` : `${id}-hint`}
        onInput={(event) => {
          setTyped(event.currentTarget.value);
          setError(undefined);
        }}
        onChange={(event) => save(event.currentTarget.value)}
        onKeyDown={({ key }) => key === 'Enter' && typed !== null && save(typed)}
      />
      <FieldError id={`${id}-error`} error={error} />
      {error !== undefined && typed !== null && <Button onClick={() => save(typed)}>{t('setting.retry')}</Button>}
    </div>
  );
}
