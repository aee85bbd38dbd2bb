import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useLanguage } from '../language.tsx';
import { Button } from './button.tsx';
import { Alert } from './notice.tsx';

interface DialogProps {
  readonly title: string;
  /** The text of the main button. Without one, the dialog can only be closed. */
  readonly confirm: string | undefined;
  /** The text of the button that closes the dialog. It is "Cancel" by default. */
  readonly dismiss?: string;
  readonly busy?: boolean;
  /** Why the last request failed. It is shown in the dialog, because a toast would lie behind it. */
  readonly problem?: string | undefined;
  readonly onConfirm: () => void;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** A modal form. The browser keeps the focus in it, and gives it back afterwards. */
export function Dialog(props: DialogProps): JSX.Element {
  const { title, confirm, dismiss, busy, problem, onConfirm, onClose, children } = props;
  const { t } = useLanguage();
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();

  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // A long dialog would open at its end, where the focused button is.
    element?.scrollTo(0, 0);
    return () => element?.close();
  }, []);

  function submit(event: Event): void {
    event.preventDefault();
    onConfirm();
  }

  // Closing would not stop the request, and would hide its refusal.
  const cancel = (event: Event): void => (busy && event.cancelable ? event.preventDefault() : onClose());

  return (
    <dialog ref={dialog} class="tscss-dialog" aria-labelledby={id} onCancel={cancel}>
      <form onSubmit={submit}>
        <h2 id={id}>{title}</h2>
        {children}
        {problem && <Alert message={problem} />}
        <div class="tscss-actions tscss-actions--end">
          <Button kind="quiet" unavailable={busy} onClick={onClose}>
            {dismiss ?? t('cancel')}
          </Button>
          {confirm && (
            <Button kind="primary" type="submit" busy={busy}>
              {confirm}
            </Button>
          )}
        </div>
      </form>
    </dialog>
  );
}
