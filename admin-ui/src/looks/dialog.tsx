import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { asRefusal, type Refusal } from '../api.ts';
import { Button } from '../controls/button.tsx';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';

/** A request that a dialog makes. */
export interface Action {
  readonly busy: boolean;
  readonly refusal: Refusal | undefined;
  /** Does nothing while an earlier one is under way. */
  run(request: () => Promise<void>): Promise<void>;
}

interface DialogProps {
  readonly title: string;
  /** The text of the main button. */
  readonly confirm: string;
  /** The text of the other one. */
  readonly dismiss?: string;
  readonly busy: boolean;
  /** A toast would lie behind the dialog, so a refusal is told in it. */
  readonly problem: string | undefined;
  readonly onConfirm: () => void;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** Runs one request at a time, and keeps its refusal. */
export function useAction(): Action {
  const [busy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState<Refusal>();
  async function run(request: () => Promise<void>): Promise<void> {
    if (busy) return;
    setBusy(true);
    setRefusal(undefined);
    await request().catch((error: unknown) => setRefusal(asRefusal(error)));
    setBusy(false);
  }
  return { busy, refusal, run };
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
        {problem && (
          <Notice icon="error" tone="danger">
            <p role="alert">{problem}</p>
          </Notice>
        )}
        <div class="tscss-actions tscss-actions--end">
          <Button kind="quiet" unavailable={busy} onClick={onClose}>
            {dismiss ?? t('looks.cancel')}
          </Button>
          <Button kind="primary" type="submit" busy={busy}>
            {confirm}
          </Button>
        </div>
      </form>
    </dialog>
  );
}
