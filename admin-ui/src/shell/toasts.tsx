import { type ComponentChildren, createContext, type JSX } from 'preact';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Button } from '../controls/button.tsx';
import { Icon } from '../controls/icon.tsx';
import { useLanguage } from '../language.tsx';
import { useToastRoom } from './toast-room.ts';

interface Toast {
  readonly id: number;
  readonly kind: 'done' | 'working' | 'alert';
  readonly text: string;
}

/** Tells the admin what happened. `done` goes away by itself; the others stay until something replaces them. */
type Announce = (kind: Toast['kind'], text: string) => void;

const SHOWN_FOR_MS = 6000;

const ToastContext = createContext<Announce>(() => {});

/** The way to speak through the page's live regions. */
export function useAnnounce(): Announce {
  return useContext(ToastContext);
}

/** Holds the live regions. They exist from the start, since screen readers miss one that arrives with its text. */
export function ToastProvider({ children }: { children: ComponentChildren }): JSX.Element {
  const { t, language } = useLanguage();
  const [toast, setToast] = useState<Toast | null>(null);
  // A new id makes a new element, so that the same words are spoken again.
  const announce = useMemo<Announce>(() => {
    let id = 0;
    return (kind, text) => setToast({ id: id++, kind, text });
  }, []);

  const toasts = useRef<HTMLDivElement>(null);
  useToastRoom(toasts, toast?.id);
  useEffect(() => setToast(null), [language]);
  useEffect(() => {
    if (toast?.kind !== 'done') return;
    const timer = setTimeout(() => setToast((shown) => (shown === toast ? null : shown)), SHOWN_FOR_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  return (
    <ToastContext.Provider value={announce}>
      {children}
      <div class="tscss-toasts" ref={toasts}>
        <div role="status">
          {toast && toast.kind !== 'alert' && (
            <p key={toast.id} class={`tscss-toast tscss-toast--${toast.kind}`}>
              <Icon name={toast.kind === 'done' ? 'check' : 'spinner'} />
              {toast.text}
            </p>
          )}
        </div>
        <div role="alert">
          {toast?.kind === 'alert' && (
            <p key={toast.id} class="tscss-toast tscss-toast--alert">
              <Icon name="error" />
              {toast.text}
              <Button kind="quiet" icon="close" label={t('dismiss')} onClick={() => setToast(null)} />
            </p>
          )}
        </div>
      </div>
    </ToastContext.Provider>
  );
}
