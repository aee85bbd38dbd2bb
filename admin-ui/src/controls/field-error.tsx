import type { JSX } from 'preact';
import { Icon } from './icon.tsx';

/** Why a control's value was refused. The control names `id` as its description. */
export function FieldError({ id, error }: { id: string; error: string | undefined }): JSX.Element | null {
  if (!error) return null;
  return (
    <p class="tscss-field__error" id={id}>
      <Icon name="error" />
      {error}
    </p>
  );
}
