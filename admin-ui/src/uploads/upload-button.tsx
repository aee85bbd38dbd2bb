import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Upload } from '../../../src/shared/types/design.ts';
import { useAction } from '../action.ts';
import { Button } from '../controls/button.tsx';
import { useLanguage } from '../language.tsx';
import { useAnnounce } from '../shell/toasts.tsx';
import type { Uploads } from './uploads.ts';

interface UploadButtonProps {
  readonly id?: string;
  readonly uploads: Uploads;
  /** Without a kind, fonts and images are both accepted. */
  readonly kind?: Upload['kind'];
  readonly label?: string;
  /** Gets the first file of the wanted kind. */
  readonly onStored?: (upload: Upload) => void;
  readonly children?: ComponentChildren;
}

const ENDINGS = { font: '.woff2,.woff,.ttf,.otf', image: '.png,.jpg,.jpeg,.webp,.avif,.gif,.svg' };

/** Opens the browser's file chooser, and uploads what is chosen. */
export function UploadButton({ id, uploads, kind, label, onStored, children }: UploadButtonProps): JSX.Element {
  const { t } = useLanguage();
  const announce = useAnnounce();
  const input = useRef<HTMLInputElement>(null);
  const { busy, run } = useAction();

  async function send(field: HTMLInputElement): Promise<void> {
    const files = [...(field.files ?? [])];
    // Otherwise the same file could not be chosen again after a failure.
    field.value = '';
    if (files.length === 0) return;
    const stored = (await run(() => uploads.add(files))) ?? [];
    const wanted = stored.find((upload) => upload.kind === kind);
    if (wanted) onStored?.(wanted);
    else if (kind && stored[0]) announce('alert', t(`uploads.no.${kind}`, { name: stored[0].name }));
  }

  return (
    <>
      <Button id={id} icon="upload" label={label} busy={busy} onClick={() => input.current?.click()}>
        {children}
      </Button>
      <input
        ref={input}
        type="file"
        hidden
        multiple={kind !== 'image'}
        accept={kind ? ENDINGS[kind] : Object.values(ENDINGS).join()}
        onChange={(event) => send(event.currentTarget)}
      />
    </>
  );
}
