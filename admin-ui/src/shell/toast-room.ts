import type { RefObject } from 'preact';
import { useEffect } from 'preact/hooks';

/** How much of the screen's bottom the toast takes. The styles keep that much free when they scroll, and at the end. */
const ROOM = '--tscss-toast-room';

/** While a toast is shown, scrolls the focused control and its message out from under it. */
export function useToastRoom(toasts: RefObject<HTMLElement>, toastId: number | undefined): void {
  useEffect(() => {
    if (toastId === undefined) return;
    const { style } = document.documentElement;
    let frame = 0;

    function makeRoom(): void {
      const toast = toasts.current?.querySelector('.tscss-toast')?.getBoundingClientRect();
      if (!toast?.height) return;
      style.setProperty(ROOM, `${Math.ceil(innerHeight - toast.top)}px`);
      const parts = focusedParts();
      if (!parts.some((part) => overlap(part.getBoundingClientRect(), toast))) return;
      for (const part of parts) part.scrollIntoView({ block: 'nearest' });
    }

    function schedule(): void {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(makeRoom);
    }

    // A button that moved between the press and the release of the mouse would miss its click.
    const onFocus = (): unknown => document.activeElement?.matches(':focus-visible') && schedule();
    // The observer reports once at the start, and again when a field's message makes the page longer.
    const observer = new ResizeObserver(schedule);
    observer.observe(document.body);
    document.addEventListener('focusin', onFocus);
    return () => {
      observer.disconnect();
      document.removeEventListener('focusin', onFocus);
      cancelAnimationFrame(frame);
      style.removeProperty(ROOM);
    };
  }, [toastId]);
}

/** The texts that describe the focused control, and then the control. A dialog lies above the toast anyway. */
function focusedParts(): Element[] {
  const control = document.activeElement;
  if (!control?.closest('main') || control.closest('dialog')) return [];
  const ids = control.getAttribute('aria-describedby')?.split(' ') ?? [];
  const parts = [...ids.flatMap((id) => document.getElementById(id) ?? []), control];
  // Scrolling to the end of something as tall as an editor would take the cursor out of view.
  return parts.filter((part) => part.clientHeight < innerHeight / 2);
}

function overlap(one: DOMRect, other: DOMRect): boolean {
  return one.top < other.bottom && one.bottom > other.top && one.left < other.right && one.right > other.left;
}
