import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

/** Returns a function that moves the focus to what a selector matches once the next render is on the page. */
export function useFocusAfterRender(): (selector: string) => void {
  const [request, setRequest] = useState<{ selector: string } | null>(null);
  useLayoutEffect(() => {
    const element = request && document.querySelector<HTMLElement>(request.selector);
    reveal(element);
    element?.focus();
  }, [request]);
  return (selector) => setRequest({ selector });
}

/** Moves the focus to the open dialog's first invalid field whenever there is a new `refusal`. */
export function useFocusOnError(refusal: unknown): void {
  const focus = useFocusAfterRender();
  useEffect(() => {
    if (refusal) focus('dialog [aria-invalid]');
  }, [refusal]);
}

/** Gives the focus to the view's title. Call it when the focused control goes away, or the keyboard would lose its place. */
export function focusTitle(): void {
  document.querySelector<HTMLElement>('.tscss-title')?.focus({ preventScroll: true });
}

/** Opens the overview's fold that an element is in, if there is one. */
export function reveal(element: Element | null): void {
  element?.closest('.tscss-fold')?.setAttribute('open', '');
}
