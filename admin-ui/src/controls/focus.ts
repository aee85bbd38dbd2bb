import { useLayoutEffect, useState } from 'preact/hooks';

/** Returns a function that moves the focus to what a selector matches once the next render is on the page. */
export function useFocusAfterRender(): (selector: string) => void {
  const [wish, setWish] = useState<{ selector: string } | null>(null);
  useLayoutEffect(() => {
    if (wish) document.querySelector<HTMLElement>(wish.selector)?.focus();
  }, [wish]);
  return (selector) => setWish({ selector });
}
