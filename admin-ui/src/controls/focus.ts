import { useLayoutEffect, useState } from 'preact/hooks';

/** Returns a function that moves the focus to what a selector matches once the next render is on the page. */
export function useFocusAfterRender(): (selector: string) => void {
  const [wish, setWish] = useState<{ selector: string } | null>(null);
  useLayoutEffect(() => {
    const element = wish && document.querySelector<HTMLElement>(wish.selector);
    reveal(element);
    element?.focus();
  }, [wish]);
  return (selector) => setWish({ selector });
}

/** Opens the overview's fold that an element is in, if there is one. */
export function reveal(element: Element | null): void {
  element?.closest('.tscss-fold')?.setAttribute('open', '');
}
