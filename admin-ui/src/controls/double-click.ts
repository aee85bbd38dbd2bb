/**
 * A double click on a button is one action. Its second click is dropped, since the first may have moved another row's
 * button under the pointer. Browsers count the clicks in `detail`, which is 0 for the keyboard.
 */
export function ignoreStrayDoubleClicks(): void {
  const drop = (event: MouseEvent): void => {
    if (event.detail < 2 || !(event.target instanceof Element) || !event.target.closest('button')) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener('click', drop, { capture: true });
}
